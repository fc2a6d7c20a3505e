//! Numbers of any size (LEB128), and fields made of a tag, a length and that many bytes.

use super::LinkError;

pub fn put_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

pub fn put_field(bytes: &mut Vec<u8>, tag: u64, value: &[u8]) {
    put_number(bytes, tag);
    put_number(bytes, value.len() as u64);
    bytes.extend(value);
}

pub fn put_numbers(bytes: &mut Vec<u8>, tag: u64, numbers: &[u64]) {
    let mut value = vec![];
    numbers.iter().for_each(|&number| put_number(&mut value, number));
    put_field(bytes, tag, &value);
}

pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn number<T: TryFrom<u64>>(&mut self) -> Result<T, LinkError> {
        let mut number = 0_u128;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.0.split_off_first().ok_or(LinkError::Malformed)?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                let number = u64::try_from(number).ok().and_then(|number| T::try_from(number).ok());
                return number.ok_or(LinkError::Malformed);
            }
        }
        Err(LinkError::Malformed)
    }

    pub fn field(&mut self) -> Result<(u64, Reader<'a>), LinkError> {
        let (tag, length) = (self.number()?, self.number::<usize>()?);
        Ok((tag, Reader(self.0.split_off(..length).ok_or(LinkError::Malformed)?)))
    }

    pub fn text(self) -> Result<String, LinkError> {
        String::from_utf8(self.0.to_vec()).map_err(|_| LinkError::Malformed)
    }
}
