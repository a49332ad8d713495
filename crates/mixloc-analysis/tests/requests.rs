//! What a front end relies on: keywords, its own spelling, columns in memory, and interruption.

use std::sync::{Arc, Mutex};

use mixloc_analysis::{Compare, ErrorKind, Request, Session, Source, Spelling, Values, Watcher};
use serde_json::json;

fn source() -> Source {
    let arms = (0..40).map(|row| Some(["a", "b"][row % 2]));
    let ids: Vec<i64> = (0..40).map(|row| row / 2).collect();
    let values: Vec<f64> = (0..40).map(|row| f64::from(row * row % 17)).collect();
    let columns = [
        ("arm", Values::text(arms)),
        ("id", Values::integers(ids)),
        ("y", Values::floats(values)),
    ];
    Source::columns(
        "frame",
        columns.map(|(name, values)| (name.to_owned(), values)),
    )
}

fn request(options: serde_json::Value) -> mixloc_analysis::Result<Compare> {
    Compare::from_options(options.as_object().unwrap().clone(), Spelling::Python)
}

#[test]
fn keywords_fill_a_request_and_a_wrong_one_is_named() {
    let found = request(json!({ "by": "arm", "continuous": ["y"], "seed": 7.0, "alpha": [0.1], "na": -99, "effects": "main" })).unwrap();
    assert_eq!(
        (found.by, found.common.seed.value, found.common.reading.na),
        (vec!["arm".to_owned()], 7, vec!["-99".to_owned()])
    );
    let refusals = [
        (json!({ "stratum": "x" }), "did you mean 'strata'"),
        (json!({ "alpha": 5 }), "'alpha' cannot be 5"),
        (json!({ "missing": "fill" }), "keep"),
    ];
    for (options, words) in refusals {
        let error = request(options).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Usage && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn messages_use_the_spelling_of_the_caller() {
    let mut session = Session::default();
    session.spelling = Spelling::Python;
    let warnings = Compare::new("arm", &[], &["y"])
        .run(source(), &session)
        .unwrap()
        .notes
        .warnings;
    assert!(
        warnings[0].contains("with subject=") && !warnings[0].contains("--"),
        "{warnings:?}"
    );
    let error = Compare::new("arm", &["arm"], &[])
        .run(source(), &session)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "'arm' is in both by= and categorical=; give it one role"
    );
}

/// Interrupts once it has been told of long work.
#[derive(Default)]
struct Impatient(Mutex<Vec<String>>);

impl Watcher for Impatient {
    fn notice(&self, message: &str) {
        self.0.lock().unwrap().push(message.to_owned());
    }

    fn is_interrupted(&self) -> bool {
        !self.0.lock().unwrap().is_empty()
    }
}

#[test]
fn long_work_says_so_first_and_can_be_interrupted() {
    let (watcher, mut session) = (Arc::new(Impatient::default()), Session::default());
    session.watcher = Some(watcher.clone());
    let long =
        request(json!({ "by": "arm", "continuous": "y", "unequal": true, "permutations": 1e11 }))
            .unwrap();
    assert_eq!(
        long.run(source(), &session).unwrap_err().kind(),
        ErrorKind::Interrupted
    );
    assert!(watcher.0.lock().unwrap()[0].contains("--permutations"));
}

#[test]
fn a_long_fit_says_so_first() {
    let (watcher, mut session) = (Arc::new(Impatient::default()), Session::default());
    session.watcher = Some(watcher.clone());
    let labels =
        |step: i64| Values::integers(Vec::from_iter((0..70_000).map(|row| row / step % 40)));
    let values: Vec<f64> = (0..70_000).map(|row| f64::from(row % 97)).collect();
    let columns = [
        ("arm", labels(1)),
        ("kind", labels(40)),
        ("site", labels(1600)),
        ("y", Values::floats(values)),
    ];
    let source = Source::columns(
        "frame",
        columns.map(|(name, values)| (name.to_owned(), values)),
    );
    let options =
        json!({ "by": "arm", "categorical": "kind", "continuous": "y", "strata": "site" });
    let error = request(options).unwrap().run(source, &session).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert!(watcher.0.lock().unwrap()[0].contains("--effects main"));
}
