//! What a module that was linked with `--emit-relocs` says about itself. Every range is of bytes in the file.

use std::ops::Range;

use wasmparser::{ExternalKind, KnownCustom, Linking, Parser, Payload, RelocationType, SymbolInfo, TypeRef};

use crate::Result;
use crate::flow::Body;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(u32),
    Data(Range<usize>),
    Other,
}

#[derive(Default)]
pub struct Linked<'a> {
    /// By function index. An imported function has none.
    pub bodies: Vec<Option<Body>>,
    pub exports: Vec<(&'a str, u32)>,
    /// The mangled names of functions.
    pub names: Vec<(&'a str, u32)>,
    pub symbols: Vec<Symbol>,
    /// Each place in the code or the data that names a symbol, in order, with that symbol's number.
    pub references: Vec<(usize, u32)>,
    /// The sections that hold the symbols and the references, each with its header.
    pub notes: Vec<Range<usize>>,
}

impl<'a> Linked<'a> {
    pub fn read(module: &'a [u8]) -> Result<Self> {
        let mut linked = Self::default();
        let (mut sections, mut segments) = (Vec::<Range<usize>>::new(), vec![]);
        for payload in Parser::new(0).parse_all(module) {
            let payload = payload?;
            let start = sections.last().map_or(0, |last| last.end);
            sections.extend(payload.as_section().map(|(_, range)| range));
            match payload {
                Payload::ImportSection(imports) => {
                    for import in imports.into_imports() {
                        linked.bodies.extend(matches!(import?.ty, TypeRef::Func(_)).then_some(None));
                    }
                }
                Payload::ExportSection(exports) => {
                    for export in exports {
                        let export = export?;
                        linked.exports.extend(
                            (export.kind == ExternalKind::Func).then_some((export.name, export.index)),
                        );
                    }
                }
                Payload::CodeSectionEntry(body) => linked.bodies.push(Some(Body::read(&body)?)),
                Payload::DataSection(data) => {
                    for segment in data {
                        let segment = segment?;
                        segments.push(segment.range.end - segment.data.len());
                    }
                }
                Payload::CustomSection(custom) => {
                    match custom.as_known() {
                        KnownCustom::Linking(linking) => {
                            for part in linking {
                                let Linking::SymbolTable(symbols) = part? else { continue };
                                for symbol in symbols {
                                    linked.add_symbol(symbol?, &segments);
                                }
                            }
                        }
                        KnownCustom::Reloc(relocations) => {
                            let base = sections[relocations.section_index() as usize].start;
                            for entry in relocations.entries() {
                                let entry = entry?;
                                if entry.ty != RelocationType::TypeIndexLeb {
                                    linked.references.push((base + entry.offset as usize, entry.index));
                                }
                            }
                        }
                        _ => continue,
                    }
                    linked.notes.push(start..custom.range().end);
                }
                _ => {}
            }
        }
        linked.references.sort_unstable();
        if linked.references.is_empty() {
            return Err("the module was not linked with --emit-relocs".into());
        }
        Ok(linked)
    }

    fn add_symbol(&mut self, symbol: SymbolInfo<'a>, segments: &[usize]) {
        self.symbols.push(match symbol {
            SymbolInfo::Func { index, name, .. } => {
                self.names.extend(name.map(|name| (name, index)));
                Symbol::Function(index)
            }
            // Data that starts as zeros has no segment in the file.
            SymbolInfo::Data { symbol: Some(data), .. } if (data.index as usize) < segments.len() => {
                let start = segments[data.index as usize] + data.offset as usize;
                Symbol::Data(start..start + data.size as usize)
            }
            _ => Symbol::Other,
        });
    }

    pub fn named_in(&self, range: &Range<usize>) -> impl Iterator<Item = &Symbol> {
        let [first, end] = [range.start, range.end].map(|at| self.references.partition_point(|it| it.0 < at));
        self.references[first..end].iter().map(|&(_, symbol)| &self.symbols[symbol as usize])
    }
}
