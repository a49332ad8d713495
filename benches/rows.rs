//! Parsing rows, and summarising them.

use std::{hint::black_box, io::Cursor};

use criterion::{BatchSize, Criterion, Throughput};
use mixloc_linalg::Summary;
use mixloc_table::{Error, Options, Selection, Table};

const ROWS: usize = 100_000;
const DIM: usize = 10;

pub(crate) fn run(criterion: &mut Criterion) {
    let values = crate::normals(ROWS * DIM);
    let names: Vec<String> = (1..=DIM).map(|i| format!("y{i}")).collect();
    let mut text = format!("group,{}", names.join(","));
    for (index, row) in values.chunks(DIM).enumerate() {
        text += &format!("\ng{}", index % 4);
        text.extend(row.iter().map(|value| format!(",{value:.4}")));
    }
    let selection = names
        .iter()
        .fold(Selection::new().label("group", 4), Selection::number);
    let parse = |text: String| {
        let table = Table::from_reader("rows.csv", Cursor::new(text), &Options::new())?;
        table.scan(&selection, |_| (), |_, ()| Ok::<(), Error>(()))
    };

    let mut group = criterion.benchmark_group("rows");
    group.throughput(Throughput::Elements(ROWS as u64));
    group.bench_function("parse", |b| {
        b.iter_batched(
            || text.clone(),
            |text| parse(text).unwrap(),
            BatchSize::LargeInput,
        );
    });
    group.bench_function("summarise", |b| {
        b.iter(|| Summary::from_rows(DIM, black_box(&values)).unwrap());
    });
}
