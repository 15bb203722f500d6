//! Valid requests and replies from a fuzzer's bytes, which would never guess a CRC.

use arbitrary::{Arbitrary, Error, Result, Unstructured};

use super::{
    COIL_ON, Coils, Exception, Frame, Function, MAX_DATA, Registers, Reply, Request, Space,
};

#[cfg(feature = "arbitrary")]
impl Arbitrary<'_> for Space {
    fn arbitrary(input: &mut Unstructured<'_>) -> Result<Self> {
        let all = [
            Self::Coil,
            Self::Register,
            Self::DiscreteInput,
            Self::InputRegister,
        ];
        input.choose(&all).copied()
    }
}

#[cfg(feature = "arbitrary")]
impl Arbitrary<'_> for Function {
    fn arbitrary(input: &mut Unstructured<'_>) -> Result<Self> {
        Self::from_code(input.int_in_range(1..=6)?).ok_or(Error::IncorrectFormat)
    }
}

#[cfg(feature = "arbitrary")]
impl Arbitrary<'_> for Exception {
    fn arbitrary(input: &mut Unstructured<'_>) -> Result<Self> {
        input.arbitrary().map(Self)
    }
}

/// Any valid request. Some take one-byte registers, or a loose acknowledgement.
#[cfg(feature = "arbitrary")]
impl Arbitrary<'_> for Request {
    fn arbitrary(input: &mut Unstructured<'_>) -> Result<Self> {
        let (unit, function) = (input.int_in_range(1..=255)?, Function::arbitrary(input)?);
        let (operand, last_address) = if function.is_write() {
            (input.arbitrary()?, u16::MAX)
        } else {
            let count = input.int_in_range(1..=function.space().max_count())?;
            (count, u16::MAX - (count - 1))
        };
        let address = input.int_in_range(0..=last_address)?;
        let request = Self::new(unit, function, address, operand);
        let request = request.map_err(|_| Error::IncorrectFormat)?;
        Ok(if input.arbitrary()? {
            request.with_byte_registers().with_loose_acknowledgement()
        } else {
            request
        })
    }
}

/// A reply that some request could get. Its values are borrowed from the input.
#[cfg(feature = "arbitrary")]
impl<'a> Arbitrary<'a> for Reply<'a> {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        let kind = input.int_in_range(0..=4_u8)?;
        let space = if kind == 2 {
            Space::Coil
        } else {
            Space::Register
        };
        let wanted = input.int_in_range(1..=space.max_count())?;
        // The count is cut to the input that is left, so that a short input is not wasted.
        let left = input.len().min(MAX_DATA.into()) as u16;
        Ok(match kind {
            1 => Self::Exception(input.arbitrary()?),
            2 if left > 0 => {
                let count = wanted.min(8 * left);
                Self::Coils(Coils::new(input.bytes(space.data_len(count))?, count))
            }
            3 if left > 1 => {
                let count = wanted.min(left / 2);
                Self::Registers(Registers::new(input.bytes(space.data_len(count))?, count))
            }
            4 if left > 0 => {
                let count = wanted.min(left);
                Self::Registers(Registers::new(input.bytes(count.into())?, count))
            }
            _ => Self::Acknowledged,
        })
    }
}

/// The [reply](Request::arbitrary_reply) to some request, with a good CRC.
#[cfg(feature = "arbitrary")]
impl Arbitrary<'_> for Frame {
    fn arbitrary(input: &mut Unstructured<'_>) -> Result<Self> {
        Request::arbitrary(input)?.arbitrary_reply(input)
    }
}

#[cfg(feature = "arbitrary")]
impl Request {
    /// Any frame that answers this request: its values, its acknowledgement, or an exception.
    ///
    /// ```
    /// # extern crate smartgen_core as smartgen_devices;
    /// use arbitrary::Unstructured;
    /// use smartgen_devices::frame::Request;
    ///
    /// let mut input = Unstructured::new(b"what the fuzzer gave");
    /// let request: Request = input.arbitrary()?;
    /// let frame = request.arbitrary_reply(&mut input)?;
    /// assert!(request.parse_reply(frame.as_bytes()).is_ok());
    /// # Ok::<(), arbitrary::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// None at present, since input that has run out counts as zeros.
    pub fn arbitrary_reply(&self, input: &mut Unstructured<'_>) -> Result<Frame> {
        let (unit, code) = (self.unit(), self.function().code());
        let shape = input.int_in_range(0..=7_u8)?;
        if shape == 7 {
            return Ok(Frame::exception(unit, code, input.arbitrary()?));
        }
        let mut pdu = [0; 2 + MAX_DATA as usize];
        let (usual, unusual) = if self.is_write() {
            let on = *input.choose(&[COIL_ON, 0xFFFF])?;
            let [code, a, b, ..] = self.encode_pdu();
            let [c, d] = on.to_be_bytes();
            let loose = Frame::new(unit, &[code, a, b, c, d]);
            (Frame::new(unit, &self.encode_pdu()), loose)
        } else {
            let len = self.space().data_len(self.count());
            input.fill_buffer(pdu.get_mut(2..2 + len).unwrap_or_default())?;
            let mut counted = |len: usize| {
                [pdu[0], pdu[1]] = [code, len as u8];
                Frame::new(unit, pdu.get(..2 + len).unwrap_or_default())
            };
            (counted(len), counted(len / 2))
        };
        // A loose acknowledgement or one-byte registers will do only if the request takes them.
        let is_taken = |frame: &Frame| shape > 3 && self.parse_reply(frame.as_bytes()).is_ok();
        let frame = unusual.ok().filter(is_taken).or(usual.ok());
        frame.ok_or(Error::IncorrectFormat)
    }
}
