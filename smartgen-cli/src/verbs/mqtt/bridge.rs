//! What is published and taken on one connection to the broker.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::future::pending;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rumqttc::Outgoing;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Filter, Packet, Publish, RetainForwardRule};
use rumqttc::v5::{AsyncClient, ClientError, ConnectionError, Event as Traffic, EventLoop};
use smartgen_devices::any::{AnyDevice, AnySnapshot};
use smartgen_devices::site::{Event, EventKind, Events, Missed, Site};
use tokio::sync::{Notify, mpsc};
use tokio::time::{sleep, timeout};

use super::access::Access;
use super::commands::{Commands, Policy, Request};
use super::discovery::Discovery;
use super::freshness::{Freshness, PROBE_EVERY};
use super::state::State;
use super::topics::{Message, OFFLINE, ONLINE, Topics};
use crate::interrupt::{Interrupt, TICK};
use crate::json;
use crate::output::note;

/// How many results and withdrawals may wait for the broker. More are dropped.
const OUTBOX_LEN: usize = 4096;

/// The keep-alive stands still while a write waits for a full socket, so that wait needs a limit.
const LONGEST_WRITE: Duration = Duration::from_secs(20);

pub struct Bridge {
    pub site: Site,
    /// The site's units, by their `command` topics.
    pub units: BTreeMap<String, AnyDevice>,
    pub topics: Topics,
    pub discovery: Option<Discovery>,
    pub interrupt: Interrupt,
}

/// What goes on from one connection to the next.
pub struct Kept {
    commands: RefCell<Commands>,
    access: Access,
    sender: mpsc::Sender<Message>,
    backlog: Backlog,
}

/// What waits while the broker is away. Both queues are bounded.
struct Backlog {
    events: Events,
    outbox: mpsc::Receiver<Message>,
}

impl Kept {
    pub fn new(site: &Site, policy: Policy) -> Self {
        let (sender, outbox) = mpsc::channel(OUTBOX_LEN);
        Self {
            commands: RefCell::new(Commands::new(site.clone(), policy)),
            access: Access::default(),
            sender,
            backlog: Backlog {
                events: site.events(),
                outbox,
            },
        }
    }
}

pub enum Ending {
    Interrupted,
    SiteStopped,
    Lost(Box<ConnectionError>),
}

/// What the parts of one connection share.
struct Connection<'a> {
    bridge: &'a Bridge,
    client: AsyncClient,
    /// For the few messages whose refusal should be heard of.
    checked_qos: QoS,
    commands: &'a RefCell<Commands>,
    outbox: &'a mpsc::Sender<Message>,
    /// The units that were last said to be online.
    online: RefCell<BTreeSet<u8>>,
    freshness: RefCell<Freshness>,
    home_assistant_started: Notify,
}

impl Bridge {
    /// Serves a connection that has just been made, until it fails or Ctrl-C has ended it.
    pub async fn serve(
        &self,
        client: AsyncClient,
        checked_qos: QoS,
        traffic: &mut EventLoop,
        kept: &mut Kept,
    ) -> Ending {
        let connection = Connection {
            bridge: self,
            client,
            checked_qos,
            commands: &kept.commands,
            outbox: &kept.sender,
            online: RefCell::default(),
            freshness: RefCell::new(Freshness::new(SystemTime::now())),
            home_assistant_started: Notify::new(),
        };
        tokio::select! {
            ending = connection.listen(traffic, &mut kept.access) => ending,
            ending = connection.speak(&mut kept.backlog) => ending,
            never = connection.probe() => match never {},
        }
    }

    pub async fn interrupted(&self) {
        while !self.interrupt.came() {
            sleep(TICK).await;
        }
    }

    fn availability(&self, unit: u8, payload: &str) -> Message {
        Message::retained(self.topics.of(unit, "availability"), payload)
    }

    /// Every topic that the bridge reads or writes is under one of these.
    fn roots(&self) -> impl Iterator<Item = String> {
        let discovery = self.discovery.iter().map(Discovery::root);
        [self.topics.root()].into_iter().chain(discovery)
    }

    fn filters(&self) -> Vec<Filter> {
        let commands = self.units.keys().map(|topic| Filter {
            // A command that is published as retained says so, and no old one is handed over.
            preserve_retain: true,
            retain_forward_rule: RetainForwardRule::Never,
            ..Filter::new(topic, QoS::AtMostOnce)
        });
        let discovery = self
            .discovery
            .iter()
            .flat_map(|it| [it.birth_topic(), it.filter()]);
        let discovery = discovery.map(|path| Filter {
            nolocal: true,
            ..Filter::new(path, QoS::AtMostOnce)
        });
        commands.chain(discovery).collect()
    }
}

impl Connection<'_> {
    /// Runs the connection, and takes what comes in, until it fails or our goodbye has gone out.
    async fn listen(&self, traffic: &mut EventLoop, access: &mut Access) -> Ending {
        loop {
            let next = timeout(LONGEST_WRITE, traffic.poll()).await;
            match next.unwrap_or_else(|elapsed| Err(elapsed.into())) {
                Ok(Traffic::Incoming(Packet::Publish(message))) => self.take(&message),
                Ok(Traffic::Incoming(Packet::UnsubAck(_))) => {
                    self.freshness.borrow_mut().answered()
                }
                Ok(Traffic::Incoming(packet)) => access.check(&packet, self.bridge.roots()),
                Ok(Traffic::Outgoing(Outgoing::Disconnect)) => return Ending::Interrupted,
                Ok(_) => {}
                Err(error) => return Ending::Lost(Box::new(error)),
            }
        }
    }

    fn take(&self, message: &Publish) {
        let Bridge {
            units,
            topics,
            discovery,
            interrupt,
            ..
        } = self.bridge;
        let topic = String::from_utf8_lossy(&message.topic);
        if let Some(&device) = units.get(&*topic) {
            let request = Request {
                device,
                payload: &message.payload,
                is_retained: message.retain,
                is_fresh: self.freshness.borrow().is_fresh(SystemTime::now()),
            };
            if !interrupt.came() {
                self.commands.borrow_mut().take(
                    &request,
                    topics.of(device.unit(), "result"),
                    self.outbox.clone(),
                );
            }
        } else if let Some(discovery) = discovery {
            if topic == discovery.birth_topic() && message.payload == ONLINE && !message.retain {
                self.home_assistant_started.notify_one();
            } else if discovery.is_outdated(&topic) && message.retain {
                let _ = self.outbox.try_send(Message::retained(topic.into(), ""));
            }
        }
    }

    /// Leaving a topic that we never joined changes nothing, and the broker must answer it.
    async fn probe(&self) -> Infallible {
        loop {
            sleep(PROBE_EVERY).await;
            self.freshness.borrow_mut().probed(SystemTime::now());
            let _ = self.client.unsubscribe(self.bridge.topics.status()).await;
        }
    }

    /// Publishes until Ctrl-C, and then says goodbye. It returns only if the site has stopped.
    async fn speak(&self, backlog: &mut Backlog) -> Ending {
        tokio::select! {
            _ = self.relay(backlog) => return Ending::SiteStopped,
            () = self.bridge.interrupted() => {}
        }
        let _ = self.say_goodbye(&mut backlog.outbox).await;
        pending().await
    }

    async fn relay(&self, backlog: &mut Backlog) -> Result<(), ClientError> {
        let Bridge { site, topics, .. } = self.bridge;
        self.client.subscribe_many(self.bridge.filters()).await?;
        self.announce().await?;
        // Each connection has its own reader of polls, so that no value is kept for a broker that is
        // away.
        let mut polls = site.events_and_polls();
        self.catch_up().await?;
        let online = Message::retained(topics.status(), ONLINE);
        self.publish_with(online, self.checked_qos).await?;
        loop {
            // No branch is favoured, so a flood of results holds no values back.
            tokio::select! {
                Some(message) = backlog.outbox.recv() => self.publish(message).await?,
                event = backlog.events.next_async() => match event {
                    Some(event) => self.event(event).await?,
                    None => return Ok(()),
                },
                () = self.home_assistant_started.notified() => {
                    self.announce().await?;
                    self.catch_up().await?;
                }
                poll = polls.next_async() => match poll {
                    Some(Ok(poll)) => self.poll(&poll).await?,
                    // A new reader begins with which units are offline.
                    Some(Err(Missed(_))) => polls = site.events_and_polls(),
                    None => return Ok(()),
                },
            }
        }
    }

    async fn event(&self, event: Result<Event, Missed>) -> Result<(), ClientError> {
        let event = event.inspect_err(|missed| note(missed)).ok();
        let message = event.and_then(|event| {
            let topic = self.bridge.topics.of(event.unit, "event");
            Some(Message::json(topic, &json::event(&event)?))
        });
        match message {
            Some(message) => self.publish(message).await,
            None => Ok(()),
        }
    }

    async fn poll(&self, event: &Event) -> Result<(), ClientError> {
        // A blank snapshot is not current, nor is one that grew old while the broker kept us waiting.
        let is_current = |snapshot| {
            let latest = self.bridge.site.latest(event.unit);
            latest.is_ok_and(|latest| Arc::ptr_eq(&latest.snapshot, snapshot))
        };
        match &event.kind {
            EventKind::Offline(_) => self.hide(event.unit).await,
            EventKind::Polled {
                result: Ok(snapshot),
                ..
            } if is_current(snapshot) => self.show(event.unit, event.time, snapshot).await,
            _ => Ok(()),
        }
    }

    /// The values go before `online`, or those from before an outage would pass for current.
    async fn show(
        &self,
        unit: u8,
        time: SystemTime,
        snapshot: &AnySnapshot,
    ) -> Result<(), ClientError> {
        let topic = self.bridge.topics.of(unit, "state");
        self.publish(Message::json(topic, &State { time, snapshot }))
            .await?;
        if self.online.borrow_mut().insert(unit) {
            self.publish(self.bridge.availability(unit, ONLINE)).await?;
        }
        Ok(())
    }

    async fn hide(&self, unit: u8) -> Result<(), ClientError> {
        self.online.borrow_mut().remove(&unit);
        self.publish(self.bridge.availability(unit, OFFLINE)).await
    }

    async fn announce(&self) -> Result<(), ClientError> {
        let mut qos = self.checked_qos;
        for message in self.bridge.discovery.iter().flat_map(Discovery::messages) {
            self.publish_with(message, qos).await?;
            qos = QoS::AtMostOnce;
        }
        Ok(())
    }

    /// The next poll may be far off, and the broker may hold `online` from an earlier run.
    async fn catch_up(&self) -> Result<(), ClientError> {
        let site = &self.bridge.site;
        for unit in site.units().iter().map(AnyDevice::unit) {
            match site.latest(unit) {
                Ok(latest) => {
                    let time = SystemTime::now() - latest.age;
                    self.show(unit, time, &latest.snapshot).await?;
                }
                Err(_) => self.hide(unit).await?,
            }
        }
        Ok(())
    }

    async fn say_goodbye(&self, outbox: &mut mpsc::Receiver<Message>) -> Result<(), ClientError> {
        let answered = self.commands.borrow_mut().end();
        answered.await;
        self.publish(Message::retained(self.bridge.topics.status(), OFFLINE))
            .await?;
        for device in self.bridge.site.units() {
            self.hide(device.unit()).await?;
        }
        while let Ok(message) = outbox.try_recv() {
            self.publish(message).await?;
        }
        self.client.disconnect().await
    }

    async fn publish(&self, message: Message) -> Result<(), ClientError> {
        self.publish_with(message, QoS::AtMostOnce).await
    }

    async fn publish_with(&self, message: Message, qos: QoS) -> Result<(), ClientError> {
        let Message {
            topic,
            payload,
            is_retained,
        } = message;
        self.client.publish(topic, qos, is_retained, payload).await
    }
}
