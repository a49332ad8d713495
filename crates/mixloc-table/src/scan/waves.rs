//! Keeping every core busy on one file, with results that do not depend on the threads.
//!
//! Pieces go through in waves. While the caller takes one wave, the next is parsed in parallel
//! and the one after that is read.

use rayon::prelude::*;

use super::parsed::Parsed;
use crate::delimited::chunks::{CHUNK_BYTES, Chunks};
use crate::error::Result;
use crate::typed::block::Block;
use crate::typed::feed::Feed;

/// Enough pieces that threads seldom wait at the end of a wave, and few enough to bound memory.
const PIECES_PER_THREAD: usize = 4;
const PIECES_PER_WAVE: usize = 8;

/// The rest of a file, in pieces that can be parsed independently.
pub(super) trait Pieces: Send {
    type Piece: Send;

    fn next_piece(&mut self) -> Result<Option<Self::Piece>>;

    fn has_ended(&self) -> bool;

    /// About how many ordinary pieces one takes the memory of.
    fn weight(_piece: &Self::Piece) -> usize {
        1
    }
}

impl Pieces for Chunks {
    type Piece = Vec<u8>;

    fn next_piece(&mut self) -> Result<Option<Vec<u8>>> {
        self.next()
    }

    fn has_ended(&self) -> bool {
        self.has_ended()
    }

    fn weight(chunk: &Vec<u8>) -> usize {
        (chunk.len() / CHUNK_BYTES).max(1)
    }
}

impl Pieces for Feed {
    type Piece = Block;

    fn next_piece(&mut self) -> Result<Option<Block>> {
        self.next()
    }

    fn has_ended(&self) -> bool {
        self.has_ended()
    }
}

type Wave<P> = Vec<Result<<P as Pieces>::Piece>>;

/// Gives `take` each wave in file order, on this thread, and says whether it is the last.
pub(super) fn run<P: Pieces, E>(
    first: P::Piece,
    mut rest: P,
    parse: &(impl Fn(P::Piece) -> Parsed + Sync),
    take: &mut impl FnMut(Vec<Parsed>, bool) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    let (mut parsed, mut wave) = parse_and_read_on(parse, vec![Ok(first)], &mut rest);
    if !wave.is_empty() {
        keep_freed_memory();
    }
    while !wave.is_empty() {
        let mut next = (Vec::new(), Vec::new());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = parse_and_read_on(parse, wave, &mut rest));
            take(parsed, false)
        })?;
        (parsed, wave) = next;
    }
    take(parsed, true)
}

/// glibc gives freed memory back to the system once it exceeds twice the largest block freed so far,
/// so that every wave would fault its pages in anew. Freeing one large block raises that bound.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(
        2 * PIECES_PER_WAVE * CHUNK_BYTES,
    )));
}

fn parse_and_read_on<P: Pieces>(
    parse: &(impl Fn(P::Piece) -> Parsed + Sync),
    wave: Wave<P>,
    rest: &mut P,
) -> (Vec<Parsed>, Wave<P>) {
    let parse = |piece: Result<P::Piece>| match piece {
        Ok(piece) => parse(piece),
        Err(fault) => Parsed {
            fault: Some(fault),
            ..Parsed::default()
        },
    };
    let has_failed = wave.last().is_some_and(Result::is_err);
    if wave.len() == 1 && (has_failed || rest.has_ended()) {
        // A small file needs no threads.
        return (wave.into_iter().map(parse).collect(), Vec::new());
    }
    let (next, parsed) = rayon::join(
        || {
            if has_failed {
                Vec::new()
            } else {
                read_wave(rest)
            }
        },
        || wave.into_par_iter().with_max_len(1).map(parse).collect(),
    );
    (parsed, next)
}

/// A failure to read takes its place in the wave, so that an earlier fault is reported first.
fn read_wave<P: Pieces>(rest: &mut P) -> Wave<P> {
    let count = PIECES_PER_WAVE.min(PIECES_PER_THREAD * rayon::current_num_threads());
    let (mut wave, mut weight) = (Vec::new(), 0);
    while weight < count {
        let Some(piece) = rest.next_piece().transpose() else {
            break;
        };
        weight += piece.as_ref().map_or(count, P::weight);
        wave.push(piece);
    }
    wave
}
