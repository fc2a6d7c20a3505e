//! Whether bounds on sums can all be met by fractions: the simplex method of Dutertre and de Moura (CAV 2006).

use crate::rational::Rational;
use crate::sat::Literal;
use crate::{Budget, GiveUp};

pub type Column = usize;

/// Multiples of columns that are not basic, in order.
type Sum = Vec<(Column, Rational)>;

/// A bound, with the literal that asserted it.
type Bound = Option<(i64, Literal)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Default)]
pub struct Simplex {
    /// They meet every row, and the bounds of the columns that are not basic.
    pub values: Vec<Rational>,
    bounds: Vec<[Bound; 2]>,
    /// Each basic column, and what it equals.
    rows: Vec<(Column, Sum)>,
    row_of: Vec<Option<usize>>,
    /// The bounds that were replaced, each with the time of its replacement.
    replaced: Vec<(usize, Column, Side, Bound)>,
    /// Whether a basic column may be out of its bounds.
    unchecked: bool,
}

fn coefficient(sum: &Sum, column: Column) -> Option<Rational> {
    sum.iter().find(|part| part.0 == column).map(|part| part.1)
}

/// Adds `factor * other` to `sum`.
fn add_multiple(sum: &mut Sum, factor: Rational, other: &[(Column, Rational)]) -> Result<(), GiveUp> {
    for &(column, times) in other {
        let added = times.times(factor)?;
        match sum.binary_search_by_key(&column, |part| part.0) {
            Ok(at) => sum[at].1 = sum[at].1.plus(added)?,
            Err(at) => sum.insert(at, (column, added)),
        }
    }
    sum.retain(|part| part.1.sign() != 0);
    Ok(())
}

impl Simplex {
    pub fn add_column(&mut self) -> Column {
        self.values.push(0.into());
        self.bounds.push([None; 2]);
        self.row_of.push(None);
        self.values.len() - 1
    }

    /// A new column that equals a sum of others.
    pub fn add_row(&mut self, parts: &[(Column, i64)]) -> Result<Column, GiveUp> {
        let (basic, mut sum) = (self.add_column(), vec![]);
        for &(column, factor) in parts {
            self.values[basic] = self.values[basic].plus(self.values[column].times(factor.into())?)?;
            match self.row_of[column] {
                Some(row) => add_multiple(&mut sum, factor.into(), &self.rows[row].1)?,
                None => add_multiple(&mut sum, factor.into(), &[(column, 1.into())])?,
            }
        }
        self.row_of[basic] = Some(self.rows.len());
        self.rows.push((basic, sum));
        Ok(basic)
    }

    /// Tightens a bound. Returns the literal of the opposite bound if the two cross.
    pub fn bound(
        &mut self,
        column: Column,
        side: Side,
        limit: i64,
        why: Literal,
        time: usize,
    ) -> Result<Option<Literal>, GiveUp> {
        let tighter = |than: i64| if side == Side::Lower { limit > than } else { limit < than };
        let (same, opposite) = (self.bounds[column][side as usize], self.bounds[column][1 - side as usize]);
        if same.is_some_and(|(old, _)| !tighter(old)) {
            return Ok(None);
        }
        if let Some((_, crossed)) = opposite.filter(|&(other, _)| tighter(other)) {
            return Ok(Some(crossed));
        }
        self.replaced.push((time, column, side, same));
        self.bounds[column][side as usize] = Some((limit, why));
        if self.violated(column).is_some() {
            self.unchecked = true;
            if self.row_of[column].is_none() {
                self.shift(column, Rational::from(limit).minus(self.values[column])?)?;
            }
        }
        Ok(None)
    }

    /// Takes back the bounds of this time and later.
    pub fn undo(&mut self, time: usize) {
        while let Some((_, column, side, old)) = self.replaced.pop_if(|entry| entry.0 >= time) {
            self.bounds[column][side as usize] = old;
        }
    }

    fn violated(&self, column: Column) -> Option<(Side, i64, Literal)> {
        match self.bounds[column] {
            [Some((low, why)), _] if self.values[column].compare(low).is_lt() => {
                Some((Side::Lower, low, why))
            }
            [_, Some((high, why))] if self.values[column].compare(high).is_gt() => {
                Some((Side::Upper, high, why))
            }
            _ => None,
        }
    }

    fn shift(&mut self, column: Column, by: Rational) -> Result<(), GiveUp> {
        self.values[column] = self.values[column].plus(by)?;
        for (basic, sum) in &self.rows {
            if let Some(factor) = coefficient(sum, column) {
                self.values[*basic] = self.values[*basic].plus(factor.times(by)?)?;
            }
        }
        Ok(())
    }

    /// Moves the values into their bounds, or returns literals that cannot all hold.
    pub fn check(&mut self, budget: &mut Budget) -> Result<Option<Vec<Literal>>, GiveUp> {
        while self.unchecked {
            budget.spend(3 * self.rows.len())?;
            // Bland's rule: taking the first column each time rules out cycling.
            let broken = self.rows.iter().enumerate().filter(|(_, row)| self.violated(row.0).is_some());
            let Some((row, &(basic, ref sum))) = broken.min_by_key(|(_, row)| row.0) else { break };
            let (side, limit, why) = self.violated(basic).expect("chosen as violated");
            // The bound that stops a column from moving the way that would help.
            let stop = |&(column, factor): &(Column, Rational)| {
                let upwards = (side == Side::Lower) == (factor.sign() > 0);
                self.bounds[column][usize::from(upwards)]
                    .filter(|bound| self.values[column].compare(bound.0).is_eq())
            };
            let Some(&(column, factor)) = sum.iter().find(|part| stop(part).is_none()) else {
                return Ok(Some(sum.iter().filter_map(stop).map(|bound| bound.1).chain([why]).collect()));
            };
            self.shift(column, Rational::from(limit).minus(self.values[basic])?.over(factor)?)?;
            self.pivot(row, column, factor)?;
        }
        self.unchecked = false;
        Ok(None)
    }

    /// Solves a row for one of its columns, and puts the solution into the other rows.
    fn pivot(&mut self, row: usize, column: Column, factor: Rational) -> Result<(), GiveUp> {
        let (basic, mut sum) = std::mem::take(&mut self.rows[row]);
        add_multiple(&mut sum, (-1).into(), &[(basic, 1.into())])?;
        // Now `sum` is 0, so adding a multiple of it changes no row's meaning.
        let scale = Rational::from(-1).over(factor)?;
        for part in &mut sum {
            part.1 = part.1.times(scale)?;
        }
        for (_, other) in &mut self.rows {
            if let Some(times) = coefficient(other, column) {
                add_multiple(other, times, &sum)?;
            }
        }
        sum.retain(|part| part.0 != column);
        self.rows[row] = (column, sum);
        (self.row_of[basic], self.row_of[column]) = (None, Some(row));
        Ok(())
    }
}
