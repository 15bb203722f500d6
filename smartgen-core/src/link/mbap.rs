//! Modbus TCP, turned into RTU frames so that the one state machine judges every reply.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::Duration;
use std::vec::Vec;

use super::Cause;
use super::channel::{Channel, Notes};
use super::socket::Socket;
use crate::frame::{self, Frame, MAX_LEN};

/// The transaction id, the protocol number and the length of what follows.
const HEADER_LEN: usize = 6;

/// A header with one of this many last ids is the gateway's, and no part of a greeting.
const RECENT_IDS: u16 = 256;

/// A link's last transaction id. It outlasts each connection, since a gateway or a modem may hand
/// an old reply to a new one.
#[derive(Clone)]
pub(super) struct LastId(Arc<AtomicU16>);

impl LastId {
    /// Random, so that a reply to an earlier program is unlikely to match. It is neither text nor a
    /// small number, as a greeting is likely to be.
    pub fn new() -> Self {
        let random = RandomState::new().hash_one(()) as u16;
        Self(Arc::new(AtomicU16::new(0xC080 | (random & 0x1F1F))))
    }

    fn advance(&self) -> u16 {
        self.0.fetch_add(1, Ordering::Relaxed).wrapping_add(1)
    }
}

/// What the first bytes of the input are.
enum Start {
    /// More bytes are needed to tell.
    Undecided,
    /// A message with this id, and this many bytes after its header.
    Message { id: u16, len: usize },
    /// No message, as in a greeting or a heartbeat.
    Other,
}

pub(super) struct Gateway {
    socket: Socket,
    last_id: LastId,
    /// The id of the last request.
    id: u16,
    /// Its unit and function.
    asked: [u8; 2],
    /// How many requests, up to the last, have had no reply yet.
    unanswered: u16,
    input: Vec<u8>,
    reply: VecDeque<u8>,
}

impl Gateway {
    pub fn new(socket: Socket, last_id: LastId) -> Self {
        Self {
            socket,
            id: last_id.0.load(Ordering::Relaxed),
            last_id,
            asked: [0; 2],
            unanswered: 0,
            input: Vec::new(),
            reply: VecDeque::new(),
        }
    }

    /// Takes whole messages out of the input, up to the one that answers the last request.
    ///
    /// `is_quiet` says that a wait has brought no more input.
    fn unpack(&mut self, is_quiet: bool, notes: &mut Notes) -> io::Result<()> {
        let mut used = 0;
        while let (Some(rest), true) = (self.input.get(used..), self.reply.is_empty()) {
            let is_ours = self.unanswered > 0 && rest.starts_with(&self.id.to_be_bytes());
            let len = match start(rest) {
                // A greeting can look like the start of a long message, and hide the reply.
                Start::Undecided if is_quiet && self.has_strange_header(rest) => 1,
                Start::Undecided => break,
                Start::Other if is_ours => match *rest {
                    [_, _, 0, 0, ..] => return Err(self.lose_place(used, notes)),
                    [_, _, _, _, _, _, unit, code, ..] => {
                        if [unit, code & !frame::EXCEPTION_BIT] == self.asked {
                            return Err(self.lose_place(used, notes));
                        }
                        // This is a greeting that happens to hold the transaction id.
                        1
                    }
                    _ => break,
                },
                Start::Other => 1,
                Start::Message { len, .. } if is_ours => {
                    let frame = match rest.get(HEADER_LEN..HEADER_LEN + len) {
                        Some([unit, pdu @ ..]) => Frame::new(*unit, pdu).ok(),
                        _ => None,
                    };
                    self.reply.extend(frame.iter().flat_map(Frame::as_bytes));
                    self.unanswered = 0;
                    used += HEADER_LEN + len;
                    break;
                }
                Start::Message { id, len } => {
                    self.note_other_id(id, notes);
                    let end = HEADER_LEN + len;
                    self.reply_across(rest, end).unwrap_or(end)
                }
            };
            notes.discard(rest.iter().copied().take(len));
            used += len;
        }
        self.input.drain(..used);
        Ok(())
    }

    /// Whether `bytes` begin with a whole header whose id no recent request had.
    fn has_strange_header(&self, bytes: &[u8]) -> bool {
        let Some(&[high, low, ..]) = bytes.first_chunk::<HEADER_LEN>() else {
            return false;
        };
        self.id.wrapping_sub(u16::from_be_bytes([high, low])) >= RECENT_IDS
    }

    /// Where the reply may begin, if it runs across the `end` of what looks like another message.
    /// That was then a greeting. Whatever lies wholly within a message is its data.
    fn reply_across(&self, bytes: &[u8], end: usize) -> Option<usize> {
        if self.unanswered == 0 || !self.has_strange_header(bytes) {
            return None;
        }
        (1..end).find(|&at| {
            let rest = bytes.get(at..).unwrap_or_default();
            let has_id = rest.iter().zip(self.id.to_be_bytes()).all(|(a, b)| *a == b);
            has_id
                && match start(rest) {
                    Start::Undecided => true,
                    Start::Message { len, .. } => at + HEADER_LEN + len > end,
                    Start::Other => false,
                }
        })
    }

    /// The reply has a bad header, so there is no telling where it ends.
    fn lose_place(&mut self, at: usize, notes: &mut Notes) -> io::Error {
        notes.discard(self.input.drain(..).skip(at));
        notes.cause = Some(Cause::BadHeader);
        io::ErrorKind::ConnectionAborted.into()
    }

    fn note_other_id(&self, got: u16, notes: &mut Notes) {
        let age = self.id.wrapping_sub(got);
        let is_known = matches!(notes.cause, Some(Cause::OtherTransactionId { .. }));
        if self.unanswered > 0 && !is_known {
            notes.cause = Some(if age < self.unanswered {
                Cause::LateReply
            } else {
                Cause::OtherTransactionId { sent: self.id, got }
            });
        }
    }
}

/// A header counts only if its length agrees with the reply that follows it.
fn start(bytes: &[u8]) -> Start {
    let Some((&[a, b, c, d, e, f], body)) = bytes.split_first_chunk::<HEADER_LEN>() else {
        return Start::Undecided;
    };
    let [id, protocol, len] = [[a, b], [c, d], [e, f]].map(u16::from_be_bytes);
    let len = usize::from(len);
    if protocol != 0 || !(3..=MAX_LEN - 2).contains(&len) {
        return Start::Other;
    }
    // An RTU frame is longer by its CRC.
    match frame::reply_len(body) {
        None if body.len() < 3 => Start::Undecided,
        Some(rtu_len) if rtu_len == len + 2 && body.len() < len => Start::Undecided,
        Some(rtu_len) if rtu_len == len + 2 => Start::Message { id, len },
        _ => Start::Other,
    }
}

impl Channel for Gateway {
    fn read(&mut self, buffer: &mut [u8], wait: Duration, notes: &mut Notes) -> io::Result<usize> {
        self.unpack(false, notes)?;
        if self.reply.is_empty() {
            let mut chunk = [0; 2 * MAX_LEN];
            let count = self.socket.read(&mut chunk, wait, notes)?;
            self.input.extend(chunk.iter().take(count));
            self.unpack(count == 0, notes)?;
        }
        self.reply.read(buffer)
    }

    fn write(&mut self, bytes: &[u8], wait: Duration) -> io::Result<usize> {
        let (unit, pdu) = frame::split(bytes).map_err(io::Error::other)?;
        self.id = self.last_id.advance();
        self.asked = [unit, pdu.first().copied().unwrap_or(0)];
        self.unanswered = self.unanswered.saturating_add(1);
        self.reply.clear();
        let header = [self.id, 0, 1 + pdu.len() as u16].map(u16::to_be_bytes);
        let message = [header.as_flattened(), &[unit], pdu].concat();
        match self.socket.write(&message, wait)? {
            count if count < message.len() => Err(io::ErrorKind::ConnectionAborted.into()),
            _ => Ok(bytes.len()),
        }
    }

    fn drop_unfinished(&mut self, notes: &mut Notes) -> bool {
        // Anything else is the tail of a greeting or a heartbeat.
        let id = self.id.to_be_bytes();
        let is_first_byte = self.unanswered > 0 && self.input == [id[0]];
        let is_reply = is_first_byte || self.input.windows(2).any(|bytes| bytes == id);
        // The last byte of a message with another id can look like the reply's first.
        let is_explained = is_first_byte && notes.cause.is_some();
        if is_reply && self.unanswered > 0 && !is_explained {
            notes.cause = Some(Cause::HalfFrame);
        }
        notes.discard(self.input.drain(..));
        is_reply
    }

    fn abort(&mut self) {
        self.socket.abort();
    }
}
