//! Which instructions of a function are needed, given the functions that always trap.
//!
//! The page throws a module's memory away after a trap. So code that can only end in a trap may as well trap at once.

use std::ops::Range;

use wasmparser::{FunctionBody, Operator};

use crate::Result;

/// What an instruction does to the flow of control. A jump counts blocks from the inside, as wasm does.
enum Flow {
    Block,
    Loop,
    If,
    Else,
    End { of_loop: bool },
    Jump { depths: Vec<u32>, may_go_on: bool },
    Call(u32),
    Trap,
    Plain,
}

pub struct Body(Vec<(Flow, Range<usize>)>);

impl Body {
    pub fn read(body: &FunctionBody) -> Result<Self> {
        let (mut reader, mut code, mut are_loops) = (body.get_operators_reader()?, vec![], vec![false]);
        while !reader.eof() {
            let (operator, start) = reader.read_with_offset()?;
            let jump = |depths, may_go_on| Flow::Jump { depths, may_go_on };
            let flow = match operator {
                Operator::Block { .. } => Flow::Block,
                Operator::Loop { .. } => Flow::Loop,
                Operator::If { .. } => Flow::If,
                Operator::Else => Flow::Else,
                Operator::End => Flow::End { of_loop: are_loops.pop() == Some(true) },
                Operator::Br { relative_depth } => jump(vec![relative_depth], false),
                Operator::BrIf { relative_depth } => jump(vec![relative_depth], true),
                Operator::BrTable { targets } => {
                    let depths = targets.targets().chain([Ok(targets.default())]);
                    jump(depths.collect::<wasmparser::Result<_>>()?, false)
                }
                Operator::Return | Operator::ReturnCall { .. } | Operator::ReturnCallIndirect { .. } => {
                    jump(vec![are_loops.len() as u32 - 1], false)
                }
                Operator::Try { .. } | Operator::TryTable { .. } => {
                    return Err("exceptions are not supported".into());
                }
                Operator::Call { function_index } => Flow::Call(function_index),
                Operator::Unreachable => Flow::Trap,
                _ => Flow::Plain,
            };
            if matches!(flow, Flow::Block | Flow::Loop | Flow::If) {
                are_loops.push(matches!(flow, Flow::Loop));
            }
            code.push((flow, start..reader.original_position()));
        }
        Ok(Self(code))
    }

    /// Its instructions, without the last `end`.
    pub fn range(&self) -> Range<usize> {
        self.0[0].1.start..self.0[self.0.len() - 1].1.start
    }

    pub fn always_traps(&self, traps: &[bool]) -> bool {
        self.doomed(traps)[0]
    }

    /// For each instruction, whether every way on from it ends in a trap. A jump back into a loop is taken not to.
    fn doomed(&self, traps: &[bool]) -> Vec<bool> {
        struct Block {
            after_jump: bool,
            after_end: bool,
            at_else: bool,
        }
        let (mut all, mut blocks, mut doomed) = (vec![false; self.0.len()], Vec::<Block>::new(), false);
        for (index, (flow, _)) in self.0.iter().enumerate().rev() {
            match flow {
                Flow::End { of_loop } => {
                    blocks.push(Block { after_jump: doomed && !of_loop, after_end: doomed, at_else: doomed });
                }
                Flow::Else => {
                    let block = blocks.last_mut().expect("an `else` is in a block");
                    block.at_else = std::mem::replace(&mut doomed, block.after_end);
                }
                Flow::If => doomed &= blocks.pop().is_some_and(|block| block.at_else),
                Flow::Block | Flow::Loop => _ = blocks.pop(),
                Flow::Jump { depths, may_go_on } => {
                    let leads_to_trap = |&depth: &u32| blocks[blocks.len() - 1 - depth as usize].after_jump;
                    doomed = (doomed || !may_go_on) && depths.iter().all(leads_to_trap);
                }
                Flow::Call(function) => doomed |= traps[*function as usize],
                Flow::Trap => doomed = true,
                Flow::Plain => {}
            }
            all[index] = doomed;
        }
        all
    }

    /// The instructions that can run and are not doomed, with the `else` and `end` of the blocks that they open.
    pub fn live(&self, traps: &[bool]) -> Vec<Range<usize>> {
        struct Block {
            is_kept: bool,
            is_jumped_to: bool,
        }
        let (mut kept, mut runs) = (vec![], true);
        let mut blocks = vec![Block { is_kept: true, is_jumped_to: false }];
        for ((flow, range), doomed) in self.0.iter().zip(self.doomed(traps)) {
            runs &= !doomed;
            let mut is_kept = runs;
            match flow {
                Flow::Block | Flow::Loop | Flow::If => {
                    // An `if` with no `else` jumps to its end.
                    blocks.push(Block { is_kept, is_jumped_to: runs && matches!(flow, Flow::If) });
                }
                Flow::Else => {
                    is_kept = blocks.last().is_some_and(|block| block.is_kept);
                    runs = is_kept;
                }
                Flow::End { of_loop } => {
                    let block = blocks.pop().expect("an `end` is in a block");
                    is_kept = block.is_kept;
                    runs |= block.is_jumped_to && !of_loop;
                }
                Flow::Jump { depths, may_go_on } if runs => {
                    let innermost = blocks.len() - 1;
                    depths.iter().for_each(|&depth| blocks[innermost - depth as usize].is_jumped_to = true);
                    runs = *may_go_on;
                }
                _ => {}
            }
            kept.extend(is_kept.then(|| range.clone()));
        }
        kept
    }
}
