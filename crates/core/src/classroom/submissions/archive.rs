//! The files in a ZIP archive. The sizes that it states are not trusted.

use std::collections::BTreeMap;

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::{ARCHIVE_BYTES, FILE_BYTES};
use crate::syntax::decode;

const DAMAGED: &str = "This ZIP archive, Word file or Excel file is damaged or incomplete.";

pub struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// In the order in which a folder is graded.
    entries: BTreeMap<Vec<String>, Entry>,
}

struct Entry {
    path: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

fn key(path: &str) -> Vec<String> {
    path.split('/').filter(|part| !part.is_empty()).map(String::from).collect()
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let zip = ZipArchive::from_slice(bytes).map_err(|_| DAMAGED)?;
        let mut entries = BTreeMap::new();
        for (index, record) in zip.entries().enumerate() {
            let record = record.map_err(|_| DAMAGED)?;
            let mut path = decode(record.file_path().as_bytes()).replace('\\', "/");
            if entries.contains_key(&key(&path)) && !record.is_dir() {
                path = format!("{path} (entry {})", index + 1);
            }
            let (place, method, checksum) = (record.wayfinder(), record.compression_method(), record.crc32());
            entries.insert(key(&path), Entry { path, place, method, checksum });
        }
        Ok(Self { zip, entries })
    }

    /// The files, and the folders that are empty.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let mut entries = self.entries.iter().peekable();
        std::iter::from_fn(move || {
            loop {
                let (key, Entry { path, .. }) = entries.next()?;
                if !path.ends_with('/') || entries.peek().is_none_or(|(next, _)| !next.starts_with(key)) {
                    return Some(path.as_str());
                }
            }
        })
    }

    pub fn has(&self, path: &str) -> bool {
        self.entries.contains_key(&key(path))
    }

    /// Takes what it unpacks from `room`, also when it fails.
    pub fn unpack(&self, path: &str, room: &mut usize) -> Result<Vec<u8>, String> {
        if path.ends_with('/') {
            return Err("The folder is empty.".into());
        }
        let entry = self.entries.get(&key(path)).ok_or(DAMAGED)?;
        let packed = self.zip.get_entry(entry.place).map_err(|_| DAMAGED)?.data();
        let limit = FILE_BYTES.min(*room);
        let (bytes, status) = match entry.method {
            CompressionMethod::STORE if packed.len() > limit => (vec![], TINFLStatus::HasMoreOutput),
            CompressionMethod::STORE => (packed.to_vec(), TINFLStatus::Done),
            CompressionMethod::DEFLATE => match decompress_to_vec_with_limit(packed, limit) {
                Ok(bytes) => (bytes, TINFLStatus::Done),
                Err(error) => (error.output, error.status),
            },
            _ => return Err("It is packed in an unusual way or has a password. Unpack it first.".into()),
        };
        *room = room.saturating_sub(bytes.len());
        match status {
            TINFLStatus::Done if crc32fast::hash(&bytes) == entry.checksum => Ok(bytes),
            TINFLStatus::HasMoreOutput if limit == FILE_BYTES => {
                Err(format!("It unpacks to more than the limit of {} MiB.", FILE_BYTES >> 20))
            }
            TINFLStatus::HasMoreOutput => Err(format!(
                "The archive unpacks to more than the limit of {} MiB. Unpack it, and grade the folder.",
                ARCHIVE_BYTES >> 20
            )),
            _ => Err("It is damaged or has a password. Unpack the archive first.".into()),
        }
    }
}
