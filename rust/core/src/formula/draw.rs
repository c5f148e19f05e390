//! Uniform and planted random k-CNF, drawn without numpy, whose import takes longer than a small run does.
//!
//! A seed gives the clauses that `pyksat/_lab/formulas/families.py` draws with numpy, so the order of the draws is fixed.

use super::numpy_stream::NumpyStream;
use crate::{Cnf, Control, Lit, Result, room_for};

/// The variables of about this many literals are drawn, and then their signs.
const LITERALS_A_PIECE: usize = 1 << 20;
/// The longest clause that can be drawn here.
pub const WIDEST: usize = 64;

/// The sizes of a random formula.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// At least the width.
    pub variables: usize,
    /// The number of clauses.
    pub clauses: usize,
    /// From 1 to [`WIDEST`].
    pub width: usize,
}

/// Every clause is as likely. Its variables are different, and ascend.
pub fn uniform(sizes: Sizes, seed: u64, control: &Control) -> Result<Cnf> {
    let literals = rows(sizes, &mut NumpyStream::new(seed), control, |piece, random| draw_signs(piece, 0.5, random))?;
    formula(sizes, literals.chunks_exact(sizes.width), control)
}

/// Each literal is true in a secret model with this `chance`, and a clause without such a literal gets new signs.
pub fn planted(sizes: Sizes, chance: f64, seed: u64, control: &Control) -> Result<Cnf> {
    let mut random = NumpyStream::new(seed);
    let mut literals = rows(sizes, &mut random, control, |piece, random| {
        let mut waiting: Vec<_> = piece.chunks_exact_mut(sizes.width).collect();
        while !waiting.is_empty() {
            waiting.iter_mut().for_each(|clause| draw_signs(clause, chance, random));
            waiting.retain(|clause| !clause.iter().any(|lit| lit.is_positive()));
        }
    })?;
    // So far the model is "all true". New names and a new order hide that.
    room_for(8 * sizes.variables + 4 * sizes.clauses)?;
    let variables = random.permutation(sizes.variables, control)?;
    let names: Vec<Lit> = variables.iter().map(|&variable| Lit::new(variable as usize, random.coin())).collect();
    for (clause, at) in literals.chunks_exact_mut(sizes.width).zip(0..) {
        control.check_at(at)?;
        for lit in clause.iter_mut() {
            *lit = if lit.is_positive() { names[lit.variable()] } else { !names[lit.variable()] };
        }
        clause.sort_unstable_by_key(|lit| lit.variable());
    }
    let order = random.permutation(sizes.clauses, control)?;
    formula(sizes, order.iter().map(|&id| &literals[id as usize * sizes.width..][..sizes.width]), control)
}

/// The literals of all clauses in a row. `sign` gets each piece once its variables are drawn.
fn rows(
    sizes: Sizes,
    random: &mut NumpyStream,
    control: &Control,
    sign: impl Fn(&mut [Lit], &mut NumpyStream),
) -> Result<Vec<Lit>> {
    room_for(4 * sizes.clauses * sizes.width + 8 * LITERALS_A_PIECE.min(sizes.clauses * sizes.width))?;
    let mut literals = vec![Lit::default(); sizes.clauses * sizes.width];
    for piece in literals.chunks_mut((LITERALS_A_PIECE / sizes.width + 1) * sizes.width) {
        control.check()?;
        draw_variables(piece, sizes, random);
        sign(piece, random);
    }
    Ok(literals)
}

/// Floyd's method, one column of the piece at a time.
fn draw_variables(piece: &mut [Lit], Sizes { variables, width, .. }: Sizes, random: &mut NumpyStream) {
    for column in 0..width {
        let highest = variables - width + column;
        for clause in piece.chunks_exact_mut(width) {
            let drawn = Lit::new((random.fraction() * (highest + 1) as f64) as usize, true);
            clause[column] = if clause[..column].contains(&drawn) { Lit::new(highest, true) } else { drawn };
        }
    }
    piece.chunks_exact_mut(width).for_each(|clause| clause.sort_unstable_by_key(|lit| lit.variable()));
}

fn draw_signs(literals: &mut [Lit], chance: f64, random: &mut NumpyStream) {
    literals.iter_mut().for_each(|lit| *lit = Lit::new(lit.variable(), random.fraction() < chance));
}

fn formula<'a>(sizes: Sizes, clauses: impl Iterator<Item = &'a [Lit]>, control: &Control) -> Result<Cnf> {
    let mut cnf = Cnf { variables: sizes.variables, ..Cnf::default() };
    for (clause, at) in clauses.zip(0..) {
        control.check_at(at)?;
        cnf.clauses.push_list(clause.iter().copied())?;
    }
    Ok(cnf)
}
