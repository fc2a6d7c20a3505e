//! Finds a short list such as `s, t[i + 1..N]` that says what the thread owes in each sample.

use busywait_lang::semantics::program::{Expr, Indices, Owing, Type};
use busywait_lang::syntax::Span;
use busywait_lang::syntax::ast::BinaryOp;

use super::clauses::{Row, Table, plus};
use super::samples::Samples;

const LONGEST_LIST: usize = 5;

/// What one sample owes of one family, in order.
type Shares = Vec<([i64; 2], i64)>;

/// The least and greatest index in each dimension.
type Block = [[i64; 2]; 2];

/// An expression, with its value in each sample.
type Fitted = (Expr, Vec<Option<i64>>);

pub fn fit(samples: &Samples, signal: usize, dimensions: usize) -> Option<Vec<Owing>> {
    let shares = |view: &super::views::View| {
        view.owed.iter().filter(|owed| owed.0.0 == signal).map(|owed| (owed.0.1, owed.1)).collect()
    };
    let shares: Vec<Shares> = samples.views.iter().map(shares).collect();
    let fitter = Fitter { table: &samples.table, signal: signal as u32, dimensions };
    let mut list = fitter.list(&shares, LONGEST_LIST, &mut 60)?;
    // Members that locals name come in the order in which those were declared.
    list.sort_by_key(
        |owing| if let [Indices::One(Expr::Local(slot))] = owing.indices[..] { slot } else { u32::MAX },
    );
    Some(list)
}

struct Fitter<'a> {
    table: &'a Table,
    signal: u32,
    dimensions: usize,
}

fn contains(block: Block, member: [i64; 2]) -> bool {
    (0..2).all(|at| (block[at][0]..=block[at][1]).contains(&member[at]))
}

/// How often the whole block is owed, unless it is empty.
fn times(shares: &Shares, block: Block) -> Option<i64> {
    let [first, second] = block.map(|[low, high]| high.saturating_sub(low).saturating_add(1).max(0));
    let inside: Vec<_> =
        shares.iter().filter(|share| contains(block, share.0)).map(|share| share.1).collect();
    let size = Some(first.saturating_mul(second)).filter(|&size| size > 0)?;
    Some(if inside.len() as i64 == size { inside.into_iter().min()? } else { 0 })
}

/// The smallest block around some members.
fn around(members: impl Iterator<Item = [i64; 2]>) -> Option<Block> {
    members
        .map(|member| member.map(|index| [index; 2]))
        .reduce(|a, b| [0, 1].map(|at| [a[at][0].min(b[at][0]), a[at][1].max(b[at][1])]))
}

impl Fitter<'_> {
    /// `a - b + c` with the least cost that meets every target. A sample with none may have any value.
    fn linear(&self, targets: &[Option<i64>]) -> Option<(Fitted, u32)> {
        let (list, rows) = (&self.table.columns.list, &self.table.rows);
        let numbers = || (0..list.len()).filter(|&at| list[at].ty == Type::Integer);
        let wanted: Vec<_> =
            rows.iter().zip(targets).filter_map(|(row, target)| Some((row, (*target)?))).collect();
        let options = numbers()
            .flat_map(|a| numbers().map(move |b| (a, b)))
            .filter(|&(a, b)| a != b || a == 0)
            .filter_map(|(a, b)| {
                let gap = |&(row, target): &(&Row, i64)| target.checked_sub(row[a]?.checked_sub(row[b]?)?);
                let offset = wanted.first().map_or(Some(0), gap)?;
                // What is owed changes only in the thread's own steps, so its locals say it better than shared memory.
                let cost = |at: usize| list[at].cost + 2 * u32::from(list[at].expr.uses_memory());
                let size =
                    if (a, b, offset) == (0, 0, 1) { 0 } else { 2 * offset.unsigned_abs().min(20) as u32 };
                wanted.iter().all(|sample| gap(sample) == Some(offset)).then_some((
                    cost(a) + 2 * cost(b) + size,
                    a,
                    b,
                    offset,
                ))
            });
        let (cost, a, b, offset) = options.min()?;
        let [first, second] = [a, b].map(|at| list[at].expr.clone());
        let expr = if a == 0 {
            Expr::Constant(offset).with(BinaryOp::Subtract, second)
        } else {
            plus(first.with(BinaryOp::Subtract, second), offset)
        };
        Some((
            (expr, rows.iter().map(|row| row[a]?.checked_sub(row[b]?)?.checked_add(offset)).collect()),
            cost,
        ))
    }

    /// That, or a choice between two of them.
    fn number(&self, targets: &[Option<i64>]) -> Option<Expr> {
        if let Some(((expr, _), _)) = self.linear(targets) {
            return Some(expr);
        }
        let rows = &self.table.rows;
        let is_flag = targets.iter().flatten().all(|&target| target <= 1);
        self.table
            .literals
            .iter()
            .filter(|literal| is_flag || literal.is_test)
            .find_map(|literal| {
                if is_flag {
                    let agrees = rows
                        .iter()
                        .zip(targets)
                        .all(|(row, target)| target.is_none_or(|target| literal.holds(row) == (target == 1)));
                    return agrees.then(|| {
                        Expr::Conditional(Box::new([literal.expr(&self.table.columns), 1.into(), 0.into()]))
                    });
                }
                let side = |holds| {
                    rows.iter()
                        .zip(targets)
                        .map(|(row, target)| target.filter(|_| literal.holds(row) == holds))
                        .collect::<Vec<_>>()
                };
                let (then, otherwise) = (self.linear(&side(true))?.0.0, self.linear(&side(false))?.0.0);
                Some(Expr::Conditional(Box::new([literal.expr(&self.table.columns), then, otherwise])))
            })
            .or_else(|| self.both(targets).filter(|_| is_flag))
    }

    /// `a && b ? 1 : 0`, or the same with "or".
    fn both(&self, targets: &[Option<i64>]) -> Option<Expr> {
        let wanted: Vec<_> = self
            .table
            .rows
            .iter()
            .zip(targets)
            .filter_map(|(row, target)| Some((row, (*target)? == 1)))
            .collect();
        [(BinaryOp::And, true), (BinaryOp::Or, false)].into_iter().find_map(|(operator, decided)| {
            let tests = self.table.literals.iter().filter(|literal| literal.is_test);
            let tests: Vec<_> = tests
                .filter(|test| {
                    wanted.iter().all(|&(row, owes)| owes != decided || test.holds(row) == decided)
                })
                .collect();
            let mut pairs =
                tests.iter().enumerate().flat_map(|(at, a)| tests[..at].iter().map(move |b| (b, a)));
            let (a, b) = pairs.find(|(a, b)| {
                wanted
                    .iter()
                    .all(|&(row, owes)| owes == decided || a.holds(row) != decided || b.holds(row) != decided)
            })?;
            let condition = a.expr(&self.table.columns).with(operator, b.expr(&self.table.columns));
            Some(Expr::Conditional(Box::new([condition, 1.into(), 0.into()])))
        })
    }

    /// One entry of the list that covers these blocks, and what is left after it.
    fn entry(&self, shares: &[Shares], blocks: &[Option<Block>]) -> Option<(Owing, Vec<Shares>)> {
        let (mut indices, mut covered) = (vec![], vec![Some([[0; 2]; 2]); shares.len()]);
        for dimension in 0..self.dimensions {
            let end = |side: usize| {
                self.linear(&blocks.iter().map(|block| Some((*block)?[dimension][side])).collect::<Vec<_>>())
            };
            let ((low, lows), (high, highs)) = (end(0)?.0, end(1)?.0);
            for (block, (low, high)) in covered.iter_mut().zip(lows.into_iter().zip(highs)) {
                (*block).as_mut()?[dimension] = [low?, high?];
            }
            indices.push(if low == high { Indices::One(low) } else { Indices::Range(low, high) });
        }
        let amounts: Vec<_> =
            shares.iter().zip(&covered).map(|(shares, block)| times(shares, (*block)?)).collect();
        let count = Some(self.number(&amounts)?).filter(|count| *count != Expr::Constant(1));
        let rest = shares.iter().zip(covered).zip(amounts).map(|((shares, block), amount)| {
            let less = |&(member, share): &([i64; 2], i64)| {
                (
                    member,
                    share
                        - amount.filter(|_| block.is_some_and(|block| contains(block, member))).unwrap_or(0),
                )
            };
            shares.iter().map(less).filter(|share| share.1 != 0).collect()
        });
        let rest: Vec<Shares> = rest.collect();
        (rest != shares)
            .then_some((Owing { signal: self.signal, count, indices, span: Span::default() }, rest))
    }

    fn list(&self, shares: &[Shares], room: usize, tries: &mut u32) -> Option<Vec<Owing>> {
        if shares.iter().all(Vec::is_empty) {
            return Some(vec![]);
        }
        let blocks = |pick: &dyn Fn(&Row, &Shares) -> Option<Block>| {
            self.table.rows.iter().zip(shares).map(|(row, shares)| pick(row, shares)).collect::<Vec<_>>()
        };
        let whole = blocks(&|_, shares| around(shares.iter().map(|share| share.0)));
        // The first members that follow each other and are owed equally often.
        let run = blocks(&|_, shares| {
            let is_next = |at: usize| {
                shares[at].1 == shares[0].1
                    && (0..2).map(|side| shares[at].0[side] - shares[0].0[side]).sum::<i64>() == at as i64
            };
            let in_line = |at: usize| self.dimensions < 2 || shares[at].0[0] == shares[0].0[0];
            around((0..shares.len()).take_while(|&at| is_next(at) && in_line(at)).map(|at| shares[at].0))
        });
        let first = blocks(&|_, shares| around(shares.first().map(|share| share.0).into_iter()));
        let owned = |column: usize| {
            blocks(&|row, shares| {
                around(shares.iter().map(|share| share.0).filter(|member| Some(member[0]) == row[column]))
            })
        };
        let columns = (1..self.table.columns.list.len())
            .filter(|&at| self.dimensions == 1 && self.table.columns.list[at].ty == Type::Integer);
        let (always, sometimes): (Vec<_>, Vec<_>) =
            columns.map(owned).partition(|blocks| blocks.iter().all(Option::is_some));
        // Two or three members that are always owed read better by their names than as a range.
        let is_few = shares
            .iter()
            .all(|one| one.len() == shares[0].len() && one.len() <= 3 && self.table.rows.len() > 1);
        let (early, late) = if is_few { (always, vec![]) } else { (vec![], always) };
        let locals = |blocks: &Vec<Option<Block>>| blocks.iter().any(|block| *block != blocks[0]);
        let options =
            early.into_iter().filter(locals).chain([whole, run]).chain(late).chain([first]).chain(sometimes);
        options.filter(|_| room > 0).find_map(|blocks| {
            *tries = tries.checked_sub(1)?;
            let (entry, rest) = self.entry(shares, &blocks)?;
            Some([vec![entry], self.list(&rest, room - 1, tries)?].concat())
        })
    }
}
