//! What each model's tables say of their unit: its mode, state, events, locks and totals.

use smartgen_devices::__private::Layout;
use smartgen_devices::genset::{GensetView, Mode};
use smartgen_devices::table::Read;
use smartgen_devices::{
    ControlError, Table, hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n, hgm6100z, hsc941,
};

use crate::support::{Memory, registers};

/// The events, the essential groups, the totals and the main countdown.
fn outline<T: Table>() -> String {
    let events = (0..T::EVENTS).map(|index| T::EMPTY.event_at(index).unwrap().0);
    let mut groups = Vec::from_iter(T::POINTS.iter().map(|point| point.group));
    groups.dedup();
    groups.retain(|group| T::is_essential(group));
    let totals = T::POINTS.iter().filter(|point| point.is_total);
    let parts = [
        events.collect(),
        groups,
        totals.map(|point| point.name).collect(),
        Vec::from_iter(T::COUNTDOWN.map(|index| T::POINTS[index].name)),
    ];
    parts.map(|part| part.join(" ")).join("; ")
}

#[test]
fn each_model_marks_its_points() {
    let genset = |events: &str, totals: &str| {
        format!("{events} state; status sequence; running_hours starts energy{totals}; state_delay")
    };
    let (one, both) = (
        "generator_on_load",
        "mains_on_load generator_on_load mains_normal",
    );
    let ecu = " total_fuel ecu_running_time";
    assert_eq!(outline::<hsc941::Snapshot>(), genset(one, ""));
    assert_eq!(outline::<hgm4100lt::Snapshot>(), genset(one, " total_fuel"));
    assert_eq!(outline::<hgm6100n::Snapshot>(), genset(both, ""));
    assert_eq!(outline::<hgm6100can::Snapshot>(), genset(both, ecu));
    assert_eq!(outline::<hgm6100z::Snapshot>(), genset(both, ecu));
    assert_eq!(
        outline::<hat360::Snapshot>(),
        "s1_closed s2_closed state s1_voltage_normal s2_voltage_normal; status sequence s1 s2; ; state_delay"
    );
    assert_eq!(
        outline::<hgm501::Snapshot>(),
        "running; status measurements; running_hours; "
    );
}

#[test]
fn the_short_plan_is_that_of_the_status() {
    fn check<Snapshot: Table, Status: Table>() {
        assert_eq!(Snapshot::SHORT_PLAN, Status::PLAN);
    }
    check::<hsc941::Snapshot, hsc941::Status>();
    check::<hgm4100lt::Snapshot, hgm4100lt::Status>();
    check::<hgm6100n::Snapshot, hgm6100n::Status>();
    check::<hgm6100can::Snapshot, hgm6100can::Status>();
    check::<hgm6100z::Snapshot, hgm6100z::Status>();
    check::<hat360::Snapshot, hat360::Status>();
    check::<hgm501::Snapshot, hgm501::Status>();
    assert_eq!(hsc941::Engine::SHORT_PLAN, [] as [Read; 0]);
}

#[test]
fn a_snapshot_shows_its_mode_state_and_view() {
    let mut cooling: hgm6100z::Snapshot = registers(34, &[10]).read();
    cooling.status.auto_mode = true;
    assert_eq!(cooling.mode_shown(), Some(Mode::Auto));
    assert_eq!(cooling.state_shown().unwrap().to_string(), "cooling");
    let mut view = None::<GensetView>;
    cooling.give_view(&mut view);
    assert_eq!(view, Some(GensetView::of(&cooling)));

    let stopped: hgm501::Snapshot = Memory::default().read();
    assert_eq!(stopped.mode_shown(), None);
    assert_eq!(stopped.state_shown().unwrap().to_string(), "stopped");
}

#[test]
fn single_flags_of_a_word_are_events() {
    let now: hat360::Snapshot = registers(507, &[0x0020]).read();
    let events = [0, 1].map(|index| now.event_at(index).unwrap().1.to_string());
    assert_eq!(events, ["off", "on"]);
    assert_eq!(now.event_at(5), None);
}

#[test]
fn only_the_countdown_of_an_idle_state_is_idle() {
    let now: hat360::Snapshot = registers(1042, &[2, 0, 1, 0, 3, 0, 5, 0]).read();
    let points = hat360::Snapshot::POINTS.iter().enumerate();
    let idle = points.filter(|(index, _)| now.is_idle_at(*index));
    let idle = Vec::from_iter(idle.map(|(_, point)| point.name));
    assert_eq!(idle, ["genset_delay", "s1_state_delay"]);
}

#[test]
fn the_list_of_all_alarms_is_in_the_order_that_they_are_given() {
    let listed = hat360::Snapshot::ALL_ALARMS;
    let (unspecified, named): (Vec<_>, Vec<_>) =
        (0..listed.len()).partition(|&index| listed[index].name == "unspecified");
    assert_eq!(unspecified, [8, 10]);
    let all_on: hat360::Snapshot = registers(503, &[0xA437, 0x0004]).read();
    assert!(all_on.alarms().eq(named.iter().map(|&index| listed[index])));
}

#[test]
fn the_remote_inhibit_input_explains_a_command_with_no_effect() {
    let message = |word| {
        let state: hat360::Overview = registers(509, &[word]).read();
        ControlError::NoEffect(state).to_string()
    };
    assert_eq!(
        message(0x1000),
        "the command was acknowledged and did not take effect; remote inhibit input is on, which may block commands"
    );
    assert_eq!(
        message(0xEFFF),
        "the command was acknowledged and did not take effect"
    );
}
