use core::fmt;
use core::ops::Range;

use super::{
    COIL_ON, Coils, EXCEPTION_BIT, Exception, FrameError, Function, OVERHEAD, REQUEST_LEN,
    Registers, Reply, Space, split,
};
use crate::crc;

/// Why a request is refused before anything is sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum RequestError {
    /// Unit 0 addresses every unit at once.
    #[error("unit 0 is the broadcast address; a unit is 1 to 255")]
    Broadcast,
    /// The count is 0, or above [`Space::max_count`].
    #[error("a read takes 1 to 125 registers, or 1 to 2000 coils or discrete inputs")]
    Count,
    /// The range runs past the last address.
    #[error("the range runs past address 65535")]
    Range,
    /// A write was given to a call that reads, or a read to one that writes.
    #[error("the call does not take a request of this function")]
    Function,
}

/// A valid request, with the shape of the reply that it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C, align(4))] // Aligned and in wire order, it is copied and encoded by words on a Cortex-M0.
pub struct Request {
    unit: u8,
    function: Function,
    address: [u8; 2],
    /// The count of a read, or the value of a write.
    operand: [u8; 2],
    /// The length of the usual reply, and of another that will do.
    reply_lens: [u8; 2],
    loose_acknowledgement: bool,
    probe_function: Function,
    probe_address: u16,
}

impl Request {
    /// Function 01, 02, 03 or 04: `count` addresses of `space` from `start`.
    ///
    /// # Errors
    ///
    /// The unit is 0, or the count or the range is outside what Modbus allows.
    #[inline]
    pub const fn read(
        unit: u8,
        space: Space,
        start: u16,
        count: u16,
    ) -> Result<Self, RequestError> {
        Self::new(unit, space.read_function(), start, count)
    }

    /// Function 01.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    #[inline]
    pub const fn read_coils(unit: u8, start: u16, count: u16) -> Result<Self, RequestError> {
        Self::new(unit, Function::ReadCoils, start, count)
    }

    /// Function 02.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    #[inline]
    pub const fn read_discrete_inputs(
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Self, RequestError> {
        Self::new(unit, Function::ReadDiscreteInputs, start, count)
    }

    /// Function 03.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    #[inline]
    pub const fn read_registers(unit: u8, start: u16, count: u16) -> Result<Self, RequestError> {
        Self::new(unit, Function::ReadRegisters, start, count)
    }

    /// Function 04.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    #[inline]
    pub const fn read_input_registers(
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Self, RequestError> {
        Self::new(unit, Function::ReadInputRegisters, start, count)
    }

    /// Function 05. Modbus has `0xFF00` for on and 0 for off, but any value is carried, because
    /// these controllers also use `0x00FF` and `0xFFFF`.
    ///
    /// # Errors
    ///
    /// The unit is 0.
    #[inline]
    pub const fn write_coil(unit: u8, address: u16, value: u16) -> Result<Self, RequestError> {
        Self::new(unit, Function::WriteCoil, address, value)
    }

    /// Function 06.
    ///
    /// # Errors
    ///
    /// The unit is 0.
    #[inline]
    pub const fn write_register(unit: u8, address: u16, value: u16) -> Result<Self, RequestError> {
        Self::new(unit, Function::WriteRegister, address, value)
    }

    // These two are inlined to build the request in place. Returning it would link `memcpy` into
    // firmware.

    #[inline(always)]
    pub(crate) const fn new(
        unit: u8,
        function: Function,
        address: u16,
        operand: u16,
    ) -> Result<Self, RequestError> {
        if unit == 0 {
            return Err(RequestError::Broadcast);
        }
        if !function.is_write() {
            if operand == 0 || operand > function.space().max_count() {
                return Err(RequestError::Count);
            }
            if address.checked_add(operand - 1).is_none() {
                return Err(RequestError::Range);
            }
        }
        Ok(Self::unchecked(unit, function, address, operand))
    }

    #[inline(always)]
    const fn unchecked(unit: u8, function: Function, address: u16, operand: u16) -> Self {
        Self {
            unit,
            function,
            address: address.to_be_bytes(),
            operand: operand.to_be_bytes(),
            reply_lens: [usual_reply_len(function, operand); 2],
            loose_acknowledgement: false,
            probe_function: Function::ReadCoils,
            probe_address: 0,
        }
    }

    /// On a read of registers, also takes a reply of one byte a register, as the HGM501 sends.
    #[must_use]
    pub const fn with_byte_registers(mut self) -> Self {
        if !self.is_write() && !self.space().holds_bits() {
            self.reply_lens[1] = OVERHEAD as u8 + self.operand() as u8;
        }
        self
    }

    /// On a write that turns a coil on, also takes an acknowledgement that carries `0xFF00` or
    /// `0xFFFF`, as the HSC941 may send.
    #[must_use]
    pub const fn with_loose_acknowledgement(mut self) -> Self {
        self.loose_acknowledgement =
            matches!(self.function, Function::WriteCoil) && self.operand() != 0;
        self
    }

    /// On a write, the point that the bus reads first if it has yet to learn whether the adapter
    /// echoes. The default is coil 0.
    #[must_use]
    pub const fn with_probe(mut self, space: Space, address: u16) -> Self {
        self.probe_function = space.read_function();
        self.probe_address = address;
        self
    }

    /// Parses an RTU frame.
    ///
    /// # Errors
    ///
    /// The frame is damaged, of another function, or asks for something that is not valid.
    pub fn parse(frame: &[u8]) -> Result<Self, FrameError> {
        let (unit, pdu) = split(frame)?;
        Self::parse_pdu(unit, pdu)
    }

    /// Parses a PDU that is addressed to `unit`.
    ///
    /// # Errors
    ///
    /// As [`parse`](Self::parse), less the CRC.
    pub fn parse_pdu(unit: u8, pdu: &[u8]) -> Result<Self, FrameError> {
        let (&code, fields) = pdu.split_first().ok_or(FrameError::Length)?;
        let function = Function::try_from(code)?;
        let [a, b, c, d] = *fields else {
            return Err(FrameError::Length);
        };
        Ok(Self::new(
            unit,
            function,
            u16::from_be_bytes([a, b]),
            u16::from_be_bytes([c, d]),
        )?)
    }

    /// The unit that is asked.
    #[must_use]
    pub const fn unit(&self) -> u8 {
        self.unit
    }

    /// The function.
    #[must_use]
    pub const fn function(&self) -> Function {
        self.function
    }

    /// The first address.
    #[must_use]
    pub const fn address(&self) -> u16 {
        u16::from_be_bytes(self.address)
    }

    /// How many addresses it covers: 1 for a write.
    #[must_use]
    pub const fn count(&self) -> u16 {
        if self.is_write() { 1 } else { self.operand() }
    }

    /// The value that a write carries.
    #[must_use]
    pub const fn value(&self) -> Option<u16> {
        if self.is_write() {
            Some(self.operand())
        } else {
            None
        }
    }

    /// The PDU.
    #[must_use]
    pub const fn encode_pdu(&self) -> [u8; 5] {
        let [a, b] = self.address;
        let [c, d] = self.operand;
        [self.function.code(), a, b, c, d]
    }

    /// The RTU frame.
    #[inline]
    #[must_use]
    pub const fn encode(&self) -> [u8; REQUEST_LEN] {
        let [code, a, b, c, d] = self.encode_pdu();
        let mut frame = [self.unit, code, a, b, c, d, 0, 0];
        let [body @ .., low, high] = &mut frame;
        [*low, *high] = crc::checksum(body).to_le_bytes();
        frame
    }

    /// Checks that an RTU frame answers this request, and gives a view of it.
    ///
    /// # Errors
    ///
    /// The frame is damaged, or has another unit, function, length or acknowledgement. An
    /// exception is an answer: [`Reply::Exception`].
    #[inline]
    pub fn parse_reply<'a>(&self, frame: &'a [u8]) -> Result<Reply<'a>, FrameError> {
        let (unit, pdu) = split(frame)?;
        if unit != self.unit {
            return Err(FrameError::Unit(unit));
        }
        self.parse_reply_pdu(pdu)
    }

    /// Checks that a PDU answers this request, and gives a view of it.
    ///
    /// # Errors
    ///
    /// As [`parse_reply`](Self::parse_reply), less the CRC and the unit.
    #[inline]
    pub fn parse_reply_pdu<'a>(&self, pdu: &'a [u8]) -> Result<Reply<'a>, FrameError> {
        let [code, first, rest @ ..] = pdu else {
            return Err(FrameError::Length);
        };
        if code & !EXCEPTION_BIT != self.function.code() {
            return Err(FrameError::Function(*code));
        }
        if code & EXCEPTION_BIT != 0 {
            return match rest {
                [] => Ok(Reply::Exception(Exception(*first))),
                _ => Err(FrameError::Length),
            };
        }
        if self.is_write() {
            let [low, c, d] = *rest else {
                return Err(FrameError::Length);
            };
            return if self.is_acknowledged_by([*first, low, c, d]) {
                Ok(Reply::Acknowledged)
            } else {
                Err(FrameError::Acknowledgement)
            };
        }
        if usize::from(*first) != rest.len() || !self.takes_len(OVERHEAD + rest.len()) {
            return Err(FrameError::Length);
        }
        Ok(self.view(rest))
    }

    /// The data of a reply to this read, which is known to have the right length.
    pub(crate) fn view<'a>(&self, data: &'a [u8]) -> Reply<'a> {
        let count = self.operand();
        match self.function {
            Function::ReadCoils | Function::ReadDiscreteInputs => {
                Reply::Coils(Coils::new(data, count))
            }
            _ => Reply::Registers(Registers::new(data, count)),
        }
    }

    /// Whether the address and value of a reply acknowledge this write.
    pub(crate) fn is_acknowledged_by(&self, [a, b, c, d]: [u8; 4]) -> bool {
        let is_on = matches!(u16::from_be_bytes([c, d]), COIL_ON | 0xFFFF);
        [a, b] == self.address && ([c, d] == self.operand || (self.loose_acknowledgement && is_on))
    }

    /// The length of the usual reply.
    pub(crate) const fn reply_len(&self) -> usize {
        self.reply_lens[0] as usize
    }

    /// Whether a reply other than an exception may be `len` bytes long.
    pub(crate) const fn takes_len(&self, len: usize) -> bool {
        len == self.reply_lens[0] as usize || len == self.reply_lens[1] as usize
    }

    /// What stands in for a request before there is one. It is never sent.
    #[inline(always)] // As `new`.
    pub(crate) const fn placeholder() -> Self {
        Self::unchecked(0, Function::ReadCoils, 0, 0)
    }

    /// The 16-bit words of data that this read asks for.
    pub(crate) const fn words(&self) -> usize {
        self.space().data_len(self.count()).div_ceil(2)
    }

    /// The read of just these of its [`words`](Self::words).
    pub(crate) fn part(self, words: Range<usize>) -> Self {
        let per_word = if self.space().holds_bits() { 16 } else { 1 };
        let [start, end] =
            [words.start, words.end].map(|word| self.count().min(word as u16 * per_word));
        let part = Self::new(
            self.unit,
            self.function,
            self.address() + start,
            end - start,
        );
        match part.unwrap_or(self) {
            part if self.takes_len(OVERHEAD + usize::from(self.count())) => {
                part.with_byte_registers()
            }
            part => part,
        }
    }

    /// The same request to another unit, which must not be 0.
    pub(crate) const fn for_unit(self, unit: u8) -> Self {
        Self { unit, ..self }
    }

    /// The read that learns echo before this write.
    pub(crate) const fn probe(&self) -> Self {
        Self::unchecked(self.unit, self.probe_function, self.probe_address, 1)
    }

    const fn operand(&self) -> u16 {
        u16::from_be_bytes(self.operand)
    }

    pub(crate) const fn is_write(&self) -> bool {
        self.function.is_write()
    }

    pub(crate) const fn space(&self) -> Space {
        self.function.space()
    }
}

const fn usual_reply_len(function: Function, operand: u16) -> u8 {
    if function.is_write() {
        REQUEST_LEN as u8
    } else {
        (OVERHEAD + function.space().data_len(operand)) as u8
    }
}

/// What it asks, without the unit: `a read of registers 0 to 119`, or `a write to coil 4`.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (space, first) = (self.space(), self.address());
        match self.count() {
            _ if self.is_write() => write!(f, "a write to {space} {first}"),
            1 => write!(f, "a read of {space} {first}"),
            count => write!(f, "a read of {space}s {first} to {}", first + (count - 1)),
        }
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = if self.is_write() { "value" } else { "count" };
        f.debug_struct("Request")
            .field("unit", &self.unit)
            .field("function", &self.function())
            .field("address", &self.address())
            .field(operand, &self.operand())
            .finish_non_exhaustive()
    }
}
