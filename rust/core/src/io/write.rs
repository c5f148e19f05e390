//! Text output: clauses as DIMACS and DRAT write them, and `v` lines.

use crate::{Bits, Lit, Problem};

const LINE_WIDTH: usize = 78;

/// Appends one line: the literals, then 0.
pub fn clause(text: &mut Vec<u8>, lits: impl IntoIterator<Item = Lit>) {
    for lit in lits {
        text.extend_from_slice(itoa::Buffer::new().format(lit.dimacs()).as_bytes());
        text.push(b' ');
    }
    text.extend_from_slice(b"0\n");
}

/// Appends a clause of `problem` as a line of DRAT, in the input's numbering.
pub fn lemma(text: &mut Vec<u8>, problem: &Problem, lits: impl IntoIterator<Item = Lit>) {
    clause(text, lits.into_iter().map(|lit| problem.named(lit)));
}

/// At most `lines` whole `v` lines of a model, starting at variable `first`, and where to go on.
/// The closing 0 counts as variable `variables`.
pub fn model_lines(model: &Bits, variables: usize, first: usize, lines: usize) -> (String, usize) {
    let mut text = String::new();
    let mut digits = itoa::Buffer::new();
    let mut next = first;
    for _ in 0..lines {
        if next > variables {
            break;
        }
        let end = text.len() + LINE_WIDTH;
        text.push('v');
        while next <= variables {
            let number = digits.format(if next < variables { model.literal(next).dimacs() } else { 0 });
            if text.len() + 1 + number.len() > end {
                break;
            }
            text.push(' ');
            text.push_str(number);
            next += 1;
        }
        text.push('\n');
    }
    (text, next)
}
