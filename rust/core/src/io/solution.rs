//! Reads a solver's output, and checks it against a formula.
//!
//! It reads the SAT Competition format, the result file of MiniSat (`SAT`, then the literals), and
//! literals alone.

use super::scanner::{Scanner, Token};
use crate::{Bits, Cnf, Control, Error, Lit, Result};

/// Fails with `Error::Input`, saying why, unless `text` holds one or more models of `cnf`. Returns their number.
///
/// A model that ends in 0 may leave variables out, as long as it satisfies every clause.
pub fn check_solution(cnf: &Cnf, text: &[u8], control: &Control) -> Result<u64> {
    read(text, cnf.variables, true, &mut |true_literals| check_model(cnf, true_literals), control)
}

/// The literals of each assignment in `text`, which need be no model. The last may lack its 0.
pub fn read_assignments(text: &[u8], variables: usize, control: &Control) -> Result<Vec<Vec<i32>>> {
    let mut assignments = Vec::new();
    let mut take = |true_literals: &Bits| {
        assignments.push(true_literals.ones().map(|index| Lit::from_index(index).dimacs()).collect());
        Ok(())
    };
    read(text, variables, false, &mut take, control)?;
    Ok(assignments)
}

/// Gets the indices of an assignment's true literals.
type Take<'a> = &'a mut dyn FnMut(&Bits) -> Result<()>;

fn read(text: &[u8], variables: usize, wants_models: bool, take: Take, control: &Control) -> Result<u64> {
    for bare in [false, true] {
        let (scanner, open) = (Scanner::new(text, control)?, Bits::default());
        let mut reader =
            Reader { variables, wants_models, take, scanner, bare, claimed: false, open, values: 0, models: 0 };
        reader.read_tokens()?;
        match reader.models {
            0 if reader.claimed => return Err(Error::Input("no \"v\" lines, so there is no model to check".into())),
            0 => {}
            models => return Ok(models),
        }
    }
    Err(Error::Input("no \"s SATISFIABLE\" line, and no literals".into()))
}

struct Reader<'a> {
    variables: usize,
    wants_models: bool,
    take: Take<'a>,
    scanner: Scanner<'a>,
    /// Whether literals need no `v` before them.
    bare: bool,
    claimed: bool,
    /// The true literals of the model that is being read, and their number.
    open: Bits,
    values: usize,
    models: u64,
}

impl Reader<'_> {
    fn read_tokens(&mut self) -> Result<()> {
        let (mut value_line, mut last_line) = (0, 0);
        loop {
            let token = self.scanner.token()?;
            let (scanner, line) = (&self.scanner, self.scanner.line);
            match token {
                Token::End => return self.end_without_zero(),
                Token::Number(0) if self.bare || line == value_line => self.end_model()?,
                Token::Number(number) if self.bare || line == value_line => {
                    if line != last_line && self.values == self.variables {
                        self.end_without_zero()?;
                    }
                    self.add(number)?;
                    last_line = line;
                }
                Token::Word if scanner.is("v") => value_line = line,
                Token::Word if scanner.is("s") || is_status(scanner) => self.read_status()?,
                _ if line == value_line || (self.bare && !scanner.is("c")) => {
                    let missing = if self.claimed { "" } else { "there is no \"s SATISFIABLE\" line, and " };
                    return Err(scanner.error(format!("{missing}{} is not a literal", scanner.quoted())));
                }
                // Comments, and whatever else a solver prints.
                _ => self.scanner.skip_line()?,
            }
        }
    }

    fn read_status(&mut self) -> Result<()> {
        self.end_without_zero()?;
        let scanner = &mut self.scanner;
        if scanner.is("s") {
            scanner.token()?;
        } else {
            self.bare = true;
        }
        if scanner.is("SATISFIABLE") || scanner.is("SAT") {
            self.claimed = true;
            Ok(())
        } else if !self.wants_models && scanner.is("UNKNOWN") {
            Ok(())
        } else if self.models > 0 && (scanner.is("UNSATISFIABLE") || scanner.is("SOLUTIONS")) {
            // This is how some solvers end a list of models.
            scanner.skip_line()
        } else {
            Err(scanner.error(format!("the status is {}, so there is no model to check", scanner.quoted())))
        }
    }

    fn add(&mut self, number: i64) -> Result<()> {
        if number.unsigned_abs() > self.variables as u64 {
            let (token, count) = (self.scanner.quoted(), self.variables);
            return Err(self.scanner.error(format!("{token} is not among the formula's {count} variables")));
        }
        let lit = Lit::from_dimacs(number as i32);
        if self.open.get((!lit).index()) {
            return Err(self.scanner.error(format!("variable {} is given both values", number.abs())));
        }
        self.values += usize::from(!self.open.get(lit.index()));
        self.open.insert(lit.index());
        Ok(())
    }

    fn end_without_zero(&mut self) -> Result<()> {
        match self.values {
            0 => Ok(()),
            values if values == self.variables || !self.wants_models => self.end_model(),
            _ => Err(Error::Input(
                "the literals leave variables out and do not end in 0; the output may be cut short".into(),
            )),
        }
    }

    fn end_model(&mut self) -> Result<()> {
        (self.values, self.models) = (0, self.models + 1);
        (self.take)(&std::mem::take(&mut self.open)).map_err(|error| match self.models {
            1 => error,
            number => Error::Input(format!("model {number}: {error}")),
        })
    }
}

fn is_status(scanner: &Scanner) -> bool {
    scanner.line == 1
        && ["SAT", "SATISFIABLE", "UNSAT", "UNSATISFIABLE", "INDET"].iter().any(|status| scanner.is(status))
}

fn check_model(cnf: &Cnf, true_literals: &Bits) -> Result<()> {
    const SHOWN: usize = 12;
    let Some(id) = cnf.first_unsatisfied(|lit| true_literals.get(lit.index())) else {
        return Ok(());
    };
    let clause = &cnf.clauses[id];
    let shown: String = clause.iter().take(SHOWN).map(|lit| format!("{lit:?} ")).collect();
    let rest = if clause.len() > SHOWN { "... " } else { "" };
    Err(Error::Input(format!("clause {} is not satisfied: {shown}{rest}0", id + 1)))
}
