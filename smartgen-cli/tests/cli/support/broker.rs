//! As much of an MQTT 5 broker as one bridge needs, on loopback.

use std::io::{self, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Instant;

use serde_json::{Value as Json, json};

use super::{Background, PATIENCE};

const CONNECT: u8 = 1;
const PUBLISH: u8 = 3;
const SUBSCRIBE: u8 = 8;
const UNSUBSCRIBE: u8 = 10;
const PING: u8 = 12;

pub struct Broker {
    pub address: SocketAddr,
    client: Receiver<TcpStream>,
    connection: Option<TcpStream>,
    published: Receiver<Json>,
    /// What has come and has not been taken.
    pub messages: Vec<Json>,
}

impl Broker {
    pub fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let (accepted, client) = mpsc::channel();
        let (sender, published) = mpsc::channel();
        thread::spawn(move || {
            let (stream, _) = listener.accept()?;
            let _ = accepted.send(stream.try_clone()?);
            serve(&stream, &sender)
        });
        Self {
            address,
            client,
            connection: None,
            published,
            messages: Vec::new(),
        }
    }

    /// Takes the first message on `topic` whose payload holds `text`. It has the members `topic`,
    /// `retained` and `payload`.
    #[track_caller]
    pub fn take(&mut self, topic: &str, text: &str) -> Json {
        let is_wanted =
            |it: &Json| it["topic"] == topic && it["payload"].to_string().contains(text);
        let deadline = Instant::now() + PATIENCE;
        let mut found = self.messages.iter().position(is_wanted);
        while found.is_none() {
            assert!(Instant::now() < deadline, "no {text:?} on {topic}");
            let message = self.published.recv_timeout(PATIENCE).expect(topic);
            found = is_wanted(&message).then_some(self.messages.len());
            self.messages.push(message);
        }
        self.messages.remove(found.unwrap())
    }

    /// Hands the bridge a message, which must be short enough for a length of one byte.
    pub fn publish(&mut self, topic: &str, payload: &str) {
        let (topic, payload) = (topic.as_bytes(), payload.as_bytes());
        let body = [&[0, topic.len() as u8], topic, &[0], payload].concat();
        let packet = [&[PUBLISH << 4, body.len() as u8], &body[..]].concat();
        let client = || self.client.recv_timeout(PATIENCE).unwrap();
        let connection = self.connection.get_or_insert_with(client);
        connection.write_all(&packet).unwrap();
    }
}

/// A bridge that has subscribed to its commands, its broker, and its message that it is online.
pub fn bridge(options: &str) -> (Background, Broker, Json) {
    let mut broker = Broker::new();
    let address = broker.address;
    let bridge = Background::start(&format!("mqtt --broker mqtt://{address} {options}"));
    let online = broker.take("smartgen/site/status", "online");
    (bridge, broker, online)
}

fn serve(mut stream: &TcpStream, published: &Sender<Json>) -> io::Result<()> {
    let mut input = BufReader::new(stream);
    loop {
        let first = byte(&mut input)?;
        let mut body = vec![0; length(&mut input)?];
        input.read_exact(&mut body)?;
        match first >> 4 {
            CONNECT => stream.write_all(&[0x20, 3, 0, 0, 0])?,
            SUBSCRIBE => stream.write_all(&[0x90, 4, body[0], body[1], 0, 0])?,
            UNSUBSCRIBE => stream.write_all(&[0xB0, 4, body[0], body[1], 0, 0])?,
            PING => stream.write_all(&[0xD0, 0])?,
            PUBLISH => {
                let topic_len = u16::from_be_bytes([body[0], body[1]]);
                let (topic, mut rest) = body[2..].split_at(topic_len.into());
                let needs_acknowledgement = first & 0b110 != 0;
                if needs_acknowledgement {
                    stream.write_all(&[0x40, 2, byte(&mut rest)?, byte(&mut rest)?])?;
                }
                let properties = length(&mut rest)?;
                let text = String::from_utf8_lossy(&rest[properties..]);
                let _ = published.send(json!({
                    "topic": String::from_utf8_lossy(topic),
                    "retained": first & 1 != 0,
                    "payload": serde_json::from_str(&text).unwrap_or_else(|_| json!(text)),
                }));
            }
            _ => {}
        }
    }
}

fn byte(input: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    input.read_exact(&mut byte).map(|()| byte[0])
}

/// A length has seven bits a byte, the lowest first. The eighth says that more follow.
fn length(input: &mut impl Read) -> io::Result<usize> {
    match byte(input)? {
        last @ ..0x80 => Ok(last.into()),
        low => Ok(usize::from(low & 0x7F) | length(input)? << 7),
    }
}
