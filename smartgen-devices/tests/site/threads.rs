//! What needs real threads. No test here depends on how long anything takes.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::pin::Pin;
use std::sync::{Arc, Mutex, mpsc};
use std::task::{Context, Wake, Waker};
use std::thread;

use smartgen_devices::genset::Mode;
use smartgen_devices::hgm6100z::Hgm6120zCommand;
use smartgen_devices::sim::Simulator;
use smartgen_devices::site::{CommandError, EventKind, Site, Stopped, Unavailable};
use smartgen_devices::{Hgm6120z, Line};

use crate::rig::{Rig, Tap, millis};
use crate::support::secs;

const FAST: Line = Line::new(115_200);

fn started() -> (Site, Tap) {
    let line = Simulator::new(FAST);
    line.add(Hgm6120z::at(1));
    let tap = Tap::new(&line);
    // After the first round, only a call can wake the thread.
    let builder = Site::builder_on(tap.clone())
        .line(FAST)
        .interval(secs(3600));
    let site = builder.unit(Hgm6120z::at(1)).start().unwrap();
    assert!(matches!(
        site.events().next().unwrap().unwrap().kind,
        EventKind::Online
    ));
    (site, tap)
}

#[test]
fn blocking_calls_work_from_many_threads() {
    let (site, tap) = started();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| site.send(1, Hgm6120zCommand::Auto).unwrap());
            scope.spawn(|| assert_eq!(site.with_bus(|bus| bus.retries()), Ok(2)));
        }
    });
    let now = site.send_and_wait(1, "manual", secs(5)).unwrap().unwrap();
    assert_eq!((now.mode(), tap.writes().len()), (Some(Mode::Manual), 5));
}

#[tokio::test]
async fn async_calls_can_be_spawned() {
    let (site, _) = started();
    let task = tokio::spawn(async move {
        site.events().next_async().await.unwrap().unwrap();
        site.with_bus_async(|_| ()).await.unwrap();
        site.send_and_wait_async(1, String::from("manual"), secs(5))
            .await
    });
    assert_eq!(
        task.await.unwrap().unwrap().unwrap().mode(),
        Some(Mode::Manual)
    );
}

/// A task that its waker polls on the spot, as the simplest executors do.
struct Inline(Mutex<Option<Pin<Box<dyn Future<Output = ()> + Send>>>>);

impl Wake for Inline {
    fn wake(self: Arc<Self>) {
        let (waker, mut task) = (Waker::from(self.clone()), self.0.lock().unwrap());
        task.take_if(|task| {
            task.as_mut()
                .poll(&mut Context::from_waker(&waker))
                .is_ready()
        });
    }
}

#[test]
fn a_task_that_runs_within_its_waker_may_use_the_site() {
    let (sender, steps) = mpsc::channel();
    thread::spawn(move || {
        let mut rig = Rig::new(1);
        let site = rig.site.clone();
        let task = async move {
            let mut events = site.events();
            events.next_async().await;
            sender.send(site.latest(1).is_ok()).unwrap();
            sender
                .send(site.send_async(1, "auto").await.is_ok())
                .unwrap();
            events.next_async().await;
            sender.send(site.latest(1).is_err()).unwrap();
        };
        Arc::new(Inline(Mutex::new(Some(Box::pin(task))))).wake();
        rig.run(secs(1));
    });
    for _ in 0..3 {
        assert_eq!(steps.recv_timeout(secs(60)), Ok(true));
    }
}

/// Serves `line` to one client, until that closes the connection.
fn serve(listener: &TcpListener, line: &Simulator) {
    let (mut stream, mut request) = (listener.accept().unwrap().0, [0; 8]);
    while stream.read_exact(&mut request).is_ok() && stream.write_all(&line.serve(&request)).is_ok()
    {
    }
}

#[test]
fn a_site_starts_before_its_gateway_and_hangs_up_with_its_last_handle() {
    // The port is ours from the start, and refuses connections until it listens.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let endpoint = format!("rtu-tcp://{}", socket.local_addr().unwrap());
    let builder = Site::builder(endpoint.parse().unwrap()).interval(millis(50));
    let site = builder.unit(Hgm6120z::at(1)).start().unwrap();
    let mut events = site.events();
    let first = events.next().unwrap().unwrap().to_string();
    assert!(
        first.starts_with("unit 1: offline: the link is disconnected"),
        "{first}"
    );

    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime
        .block_on(async { socket.listen(1)?.into_std() })
        .unwrap();
    listener.set_nonblocking(false).unwrap();
    let gateway = thread::spawn(move || {
        let line = Simulator::new(Hgm6120z::LINE);
        line.add(Hgm6120z::at(1));
        serve(&listener, &line);
    });
    assert_eq!(
        events.next().unwrap().unwrap().to_string(),
        "unit 1: online"
    );

    let last = site.clone();
    drop(site);
    assert_eq!(last.with_bus(|_| ()), Ok(()));
    drop(last);
    events.by_ref().for_each(drop);
    gateway.join().unwrap();
}

#[test]
fn the_port_is_free_once_the_last_handle_has_been_dropped() {
    let (site, tap) = started();
    let witness = Arc::new(());
    let held = witness.clone();
    tap.before_receive(move || drop(held.clone()));
    drop((tap, site));
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn lent_work_may_hold_the_last_handle() {
    let (site, _) = started();
    let (mut events, last) = (site.events(), site.clone());
    let ((begin, begun), (go, gone)) = (mpsc::channel(), mpsc::channel::<()>());
    let call = crate::rig::Call::new(async move {
        site.with_bus_async(move |_| {
            begin.send(()).unwrap();
            gone.recv().unwrap_err();
            drop(last);
        })
        .await
    });
    begun.recv().unwrap();
    drop((call, go));
    events.by_ref().for_each(drop);
    assert!(events.has_ended());
}

#[test]
fn if_the_thread_dies_every_call_says_so() {
    let (site, tap) = started();
    let mut events = site.events();
    thread::scope(|scope| {
        // In auto mode a start never shows, so this is still waiting.
        let start = scope.spawn(|| site.send_and_wait(1, "start", secs(3600)));
        while tap.writes().is_empty() {
            thread::yield_now();
        }
        assert_eq!(site.with_bus(|_| panic!("on purpose")).ok(), None::<()>);
        assert_eq!(
            start.join().unwrap(),
            Err(CommandError::Stopped { was_sent: true })
        );
    });
    events.by_ref().for_each(drop);
    assert!(matches!(site.latest(1), Err(Unavailable::Stopped(_))));
    assert_eq!(
        site.send(1, "stop"),
        Err(CommandError::Stopped { was_sent: false })
    );
    assert!(matches!(site.with_bus(|_| ()), Err(Stopped { .. })));
}

#[test]
fn lent_work_may_call_the_site() {
    let (site, tap) = started();
    let inner = site.clone();
    assert_eq!(site.with_bus(move |_| inner.send(1, "auto")), Ok(Ok(())));
    assert_eq!(tap.writes().len(), 1);
}

#[test]
fn lent_work_within_lent_work_stops_the_site_and_does_not_hang() {
    let (site, _) = started();
    let inner = site.clone();
    assert!(site.with_bus(move |_| inner.with_bus(|_| ())).is_err());
    assert!(matches!(site.latest(1), Err(Unavailable::Stopped(_))));
}

#[test]
fn a_stop_does_not_wait_for_lent_work_that_is_blocked() {
    let (site, tap) = started();
    let ((begin, begun), (go, gone)) = (mpsc::channel(), mpsc::channel::<()>());
    thread::scope(|scope| {
        let work = move |_: &mut _| begin.send(()).map(|()| gone.recv());
        scope.spawn(|| site.with_bus(work));
        begun.recv().unwrap();
        assert_eq!(site.send(1, "stop"), Ok(()));
        drop(go);
    });
    assert_eq!(tap.writes().len(), 1);
}
