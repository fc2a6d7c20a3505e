//! Finds the simplest clause that holds in all samples of a scope, but not in a state that the solver has made up.

use busywait_lang::semantics::program::{Expr, Type};
use busywait_lang::syntax::ast::BinaryOp::{self, *};

use super::columns::Columns;

/// A value for each column. One that faults has none.
pub type Row = Vec<Option<i64>>;

/// `left - right` compared with `offset`, by `<=`, `==` or `!=`.
#[derive(Clone, Copy, Debug)]
pub struct Literal {
    pub left: usize,
    pub right: usize,
    pub operator: BinaryOp,
    pub offset: i64,
    pub cost: u32,
    /// Whether a program could well branch on it.
    pub is_test: bool,
}

impl Literal {
    pub fn holds(&self, row: &Row) -> bool {
        let Some(difference) =
            row[self.left].zip(row[self.right]).and_then(|(left, right)| left.checked_sub(right))
        else {
            return false;
        };
        match self.operator {
            LessOrEqual => difference <= self.offset,
            Equal => difference == self.offset,
            _ => difference != self.offset,
        }
    }

    pub fn mentions(&self, column: impl Fn(usize) -> bool) -> bool {
        column(self.left) || column(self.right)
    }

    pub fn expr(&self, columns: &Columns) -> Expr {
        let [left, right] = [self.left, self.right].map(|column| columns.list[column].expr.clone());
        let is_flag = columns.list[self.left].ty == Type::Boolean;
        match (self.operator, self.offset) {
            (_, offset) if is_flag => {
                if offset == 1 {
                    left
                } else {
                    !left
                }
            }
            (LessOrEqual, -1) if self.left == 0 => compare(right, Greater, left),
            (LessOrEqual, offset) if self.left == 0 => {
                compare(right, GreaterOrEqual, Expr::Constant(-offset))
            }
            (LessOrEqual, offset) if offset < 0 && self.right != 0 => {
                compare(plus(left, -offset - 1), Less, right)
            }
            (operator, offset) => compare(left, operator, plus(right, offset)),
        }
    }
}

pub fn compare(left: Expr, operator: BinaryOp, right: Expr) -> Expr {
    Expr::Chain(Box::new(left), vec![(operator, right)])
}

pub fn plus(expr: Expr, offset: i64) -> Expr {
    expr.with(if offset < 0 { Subtract } else { Add }, offset.abs())
}

/// `numbers` are those that the program mentions. Only literals that pass the filter are made.
fn literals(
    columns: &Columns,
    enums: &[usize],
    numbers: &[i64],
    wanted: &dyn Fn(&Literal) -> bool,
) -> Vec<Literal> {
    let mut literals = vec![];
    for (later, column) in columns.list.iter().enumerate().skip(1) {
        let mut add = |left: usize, right: usize, operator, offset, cost: u32, is_test| {
            let cost = cost + columns.list[left].cost + columns.list[right].cost;
            literals.push(Literal { left, right, operator, offset, cost, is_test });
        };
        match column.ty {
            Type::Boolean => [0, 1].into_iter().for_each(|value| add(later, 0, Equal, value, 6, true)),
            Type::Enum(number) => (0..enums[number as usize] as i64).for_each(|value| {
                add(later, 0, Equal, value, 7, true);
                add(later, 0, NotEqual, value, 8, true);
            }),
            Type::Integer => {
                let is_compared = columns.compared.contains(&(0, later));
                for &number in numbers.iter().filter(|&&number| number <= 1 || !column.expr.is_constant()) {
                    let (cost, is_test) =
                        (8 + number.unsigned_abs().min(3) as u32, number == 0 || is_compared);
                    add(later, 0, Equal, number, cost, is_test || number == 1);
                    add(later, 0, LessOrEqual, number, cost + 1, is_test);
                    add(0, later, LessOrEqual, -number, cost + 1, is_test && number != 0 || number == 1);
                    if is_test {
                        add(later, 0, NotEqual, number, cost + 3, true);
                    }
                }
                for earlier in (1..later).filter(|&earlier| columns.list[earlier].ty == Type::Integer) {
                    let is_test = columns.compared.contains(&(earlier, later));
                    // Shared memory reads best on the left, and a constant on the right.
                    let (left, right) =
                        if column.expr.is_constant() { (earlier, later) } else { (later, earlier) };
                    add(left, right, NotEqual, 0, 11, is_test);
                    for (offset, cost) in [(0, 8), (1, 11), (-1, 11)] {
                        add(left, right, Equal, offset, cost, is_test && offset == 0);
                    }
                    for (offset, cost) in [(0, 9), (-1, 9), (1, 13), (-2, 13), (2, 16)] {
                        add(left, right, LessOrEqual, offset, cost, is_test && cost == 9);
                        add(right, left, LessOrEqual, offset, cost, is_test && cost == 9);
                    }
                }
            }
        }
    }
    literals.retain(wanted);
    literals.sort_by_key(|literal| literal.cost);
    literals
}

/// The samples of one scope, and for each literal the samples in which it fails.
pub struct Table {
    pub columns: Columns,
    pub literals: Vec<Literal>,
    pub rows: Vec<Row>,
    failures: Vec<Vec<u64>>,
}

/// Turns a clause into the fact that it stands for, unless that has been refuted or tried.
pub type Accept<'a> = &'a dyn Fn(&[Literal]) -> Option<Expr>;

impl Table {
    pub fn new(
        columns: Columns,
        enums: &[usize],
        numbers: &[i64],
        wanted: &dyn Fn(&Literal) -> bool,
    ) -> Self {
        let literals = literals(&columns, enums, numbers, wanted);
        Self { failures: vec![vec![]; literals.len()], columns, literals, rows: vec![] }
    }

    pub fn add_row(&mut self, row: Row) {
        let (word, bit) = (self.rows.len() / 64, self.rows.len() % 64);
        for (literal, failures) in self.literals.iter().zip(&mut self.failures) {
            failures.resize(word + 1, 0);
            failures[word] |= u64::from(!literal.holds(&row)) << bit;
        }
        self.rows.push(row);
    }

    /// The cheapest clause that is true in every sample and false in `row`. Its literals pass the filters, in order.
    pub fn separate(
        &self,
        row: &Row,
        filters: &[&dyn Fn(&Literal) -> bool],
        accept: Accept,
        work: &mut u64,
    ) -> Option<(Expr, u32)> {
        let is_false = |literal: &Literal| {
            row[literal.left].is_some() && row[literal.right].is_some() && !literal.holds(row)
        };
        let false_ones: Vec<_> =
            (0..self.literals.len()).filter(|&at| is_false(&self.literals[at])).collect();
        let options: Vec<Vec<_>> = filters
            .iter()
            .map(|filter| false_ones.iter().copied().filter(|&at| filter(&self.literals[at])).collect())
            .collect();
        let mut best = None;
        *work += self.literals.len() as u64 / 4;
        self.extend(
            &options,
            &mut vec![],
            &vec![u64::MAX; self.rows.len().div_ceil(64)],
            accept,
            &mut best,
            work,
        );
        best
    }

    /// `uncovered` are the samples in which all chosen literals fail.
    fn extend(
        &self,
        options: &[Vec<usize>],
        chosen: &mut Vec<Literal>,
        uncovered: &[u64],
        accept: Accept,
        best: &mut Option<(Expr, u32)>,
        work: &mut u64,
    ) {
        let (spent, mut left) = (chosen.iter().map(|literal| literal.cost).sum::<u32>(), vec![]);
        *work += options[0].len() as u64 / 8;
        for &at in &options[0] {
            let (literal, failures) = (self.literals[at], &self.failures[at]);
            if best.as_ref().is_some_and(|best| spent + literal.cost >= best.1) {
                break;
            }
            chosen.push(literal);
            if options.len() == 1 {
                if failures.iter().zip(uncovered).all(|(fails, uncovered)| fails & uncovered == 0) {
                    *best = accept(chosen).map(|fact| (fact, spent + literal.cost)).or(best.take());
                }
            } else {
                left.clear();
                left.extend(failures.iter().zip(uncovered).map(|(fails, uncovered)| fails & uncovered));
                // A literal that covers nothing new would only make the clause longer.
                if left != uncovered {
                    self.extend(&options[1..], chosen, &left, accept, best, work);
                }
            }
            chosen.pop();
        }
    }

    /// The same for `a + b` compared with `c + k`.
    pub fn separate_sum(
        &self,
        row: &Row,
        operators: &[BinaryOp],
        is_new: &dyn Fn(&Expr) -> bool,
        work: &mut u64,
    ) -> Option<(Expr, u32)> {
        let list = &self.columns.list;
        let numbers: Vec<_> = (1..list.len())
            .filter(|&at| {
                list[at].ty == Type::Integer
                    && (list[at].cost <= 3 || matches!(list[at].expr, Expr::Chain(..)))
                    && row[at].is_some()
            })
            .collect();
        let mut best: Option<(Expr, u32)> = None;
        *work += numbers.len().pow(3) as u64 / 2;
        for (&a, &b) in
            numbers.iter().flat_map(|a| numbers.iter().filter(move |&b| a < b).map(move |b| (a, b)))
        {
            for &c in numbers.iter().filter(|&&c| c != a && c != b).chain([&0]) {
                let excess = |row: &Row| row[a]?.checked_add(row[b]?)?.checked_sub(row[c]?);
                for (&operator, offset) in
                    operators.iter().flat_map(|operator| [0, 1, -1].map(|offset: i64| (operator, offset)))
                {
                    let holds = |row: &Row| {
                        excess(row).is_some_and(|excess| {
                            excess == offset
                                || (operator != Equal && (excess < offset) == (operator == LessOrEqual))
                        })
                    };
                    let cost =
                        12 + list[a].cost + list[b].cost + list[c].cost + 3 * offset.unsigned_abs() as u32;
                    if best.as_ref().is_some_and(|best| cost >= best.1)
                        || holds(row)
                        || !self.rows.iter().all(holds)
                    {
                        continue;
                    }
                    let fact = compare(
                        compare(list[a].expr.clone(), Add, list[b].expr.clone()),
                        operator,
                        plus(list[c].expr.clone(), offset),
                    );
                    best = is_new(&fact).then_some((fact, cost)).or(best);
                }
            }
        }
        best
    }
}

/// The literals joined by "or". Those that read an element come last, since the others may guard its index.
pub fn disjunction(literals: &[Literal], columns: &Columns) -> Expr {
    let mut parts: Vec<_> = literals.iter().map(|literal| literal.expr(columns)).collect();
    parts.sort_by_key(|part| {
        part.contains(&|part| part.accessed().is_some_and(|place| place.index.is_some()))
    });
    let first = parts.remove(0);
    if parts.is_empty() {
        first
    } else {
        Expr::Chain(Box::new(first), parts.into_iter().map(|part| (Or, part)).collect())
    }
}
