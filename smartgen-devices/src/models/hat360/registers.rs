//! Function 03: tables 2 and 6 of the manual.

use super::{
    Conditions, Faults, GensetState, Hat360, Inhibits, Linkage, SourceState, Switch, SwitchState,
    Warnings,
};
use crate::value::*;

tables! {
    model = Hat360;

    /// The mode, the alarms, the inputs and the outputs.
    #[table(mode = Self::mode, plausible = crate::models::plausible::is_not_blank)]
    pub struct Status {
        /// Common alarm.
        #[register(at = 500, bit = 0, common = any)]
        pub common_alarm: bool,
        /// Common warning.
        #[register(at = 500, bit = 1, common = warning)]
        pub common_warning: bool,
        /// Common fault.
        #[register(at = 500, bit = 2, common = fault)]
        pub common_fault: bool,
        /// LONO output.
        #[register(at = 500, bit = 3)]
        pub lono_output: bool,
        /// Auto mode. Off is manual mode.
        #[register(at = 500, bit = 8)]
        pub auto_mode: bool,
        /// S1 master.
        #[register(at = 500, bit = 10)]
        pub s1_master: bool,
        /// S2 master.
        #[register(at = 500, bit = 11)]
        pub s2_master: bool,
        /// Off mode. The controller has stopped controlling.
        #[register(at = 500, bit = 12)]
        pub off_mode: bool,
        /// Genset start output.
        #[register(at = 500, bit = 15)]
        pub genset_start_output: bool,
        /// The faults.
        #[register(at = 503, flags, alarm = fault)]
        pub faults: Faults,
        /// The warnings.
        #[register(at = 504, flags, alarm = warning)]
        pub warnings: Warnings,
        /// Auxiliary input 1.
        #[register(at = 505, bit = 0)]
        pub aux_input_1: bool,
        /// Auxiliary output 1.
        #[register(at = 506, bit = 0)]
        pub aux_output_1: bool,
        /// The switch's outputs and position, and why the genset is called for.
        #[register(at = 507, flags, event = S1_CLOSED | S2_CLOSED)]
        pub switch: Switch,
        /// What is held off.
        #[register(at = 508, flags)]
        pub inhibits: Inhibits,
        /// The links to other equipment.
        #[register(at = 509, flags, lock = REMOTE_INHIBIT_INPUT)]
        pub linkage: Linkage,
    }

    /// Source 1.
    #[table(prefix = "s1")]
    pub struct S1 {
        /// What the controller finds of the source.
        #[register(at = 501, flags, event = VOLTAGE_NORMAL)]
        pub conditions: Conditions,
        /// S1 voltage AB.
        #[register(at = 1000)]
        pub voltage_ab: Reading<Volts>,
        /// S1 voltage BC.
        #[register(at = 1001)]
        pub voltage_bc: Reading<Volts>,
        /// S1 voltage CA.
        #[register(at = 1002)]
        pub voltage_ca: Reading<Volts>,
        /// S1 voltage A.
        #[register(at = 1003)]
        pub voltage_a: Reading<Volts>,
        /// S1 voltage B.
        #[register(at = 1004)]
        pub voltage_b: Reading<Volts>,
        /// S1 voltage C.
        #[register(at = 1005)]
        pub voltage_c: Reading<Volts>,
        /// S1 angle A.
        #[register(at = 1006, scale = 0.1)]
        pub angle_a: Reading<Degrees>,
        /// S1 angle B.
        #[register(at = 1007, scale = 0.1)]
        pub angle_b: Reading<Degrees>,
        /// S1 angle C.
        #[register(at = 1008, scale = 0.1)]
        pub angle_c: Reading<Degrees>,
        /// S1 frequency.
        #[register(at = 1009, scale = 0.01)]
        pub frequency: Reading<Hertz>,
        /// S1 state.
        #[register(at = 1042)]
        pub state: SourceState,
        /// S1 state countdown.
        #[register(at = 1043)]
        #[countdown(
            of = state,
            idle = Normal | Blackout | Overvoltage | Undervoltage | Overfrequency | Underfrequency
                | PhaseLoss | ReversePhaseSequence
        )]
        pub state_delay: Seconds,
    }

    /// Source 2.
    #[table(prefix = "s2")]
    pub struct S2 {
        /// What the controller finds of the source.
        #[register(at = 502, flags, event = VOLTAGE_NORMAL)]
        pub conditions: Conditions,
        /// S2 voltage AB.
        #[register(at = 1020)]
        pub voltage_ab: Reading<Volts>,
        /// S2 voltage BC.
        #[register(at = 1021)]
        pub voltage_bc: Reading<Volts>,
        /// S2 voltage CA.
        #[register(at = 1022)]
        pub voltage_ca: Reading<Volts>,
        /// S2 voltage A.
        #[register(at = 1023)]
        pub voltage_a: Reading<Volts>,
        /// S2 voltage B.
        #[register(at = 1024)]
        pub voltage_b: Reading<Volts>,
        /// S2 voltage C.
        #[register(at = 1025)]
        pub voltage_c: Reading<Volts>,
        /// S2 angle A.
        #[register(at = 1026, scale = 0.1)]
        pub angle_a: Reading<Degrees>,
        /// S2 angle B.
        #[register(at = 1027, scale = 0.1)]
        pub angle_b: Reading<Degrees>,
        /// S2 angle C.
        #[register(at = 1028, scale = 0.1)]
        pub angle_c: Reading<Degrees>,
        /// S2 frequency.
        #[register(at = 1029, scale = 0.01)]
        pub frequency: Reading<Hertz>,
        /// S2 state.
        #[register(at = 1044)]
        pub state: SourceState,
        /// S2 state countdown.
        #[register(at = 1045)]
        #[countdown(
            of = state,
            idle = Normal | Blackout | Overvoltage | Undervoltage | Overfrequency | Underfrequency
                | PhaseLoss | ReversePhaseSequence
        )]
        pub state_delay: Seconds,
    }

    /// Where the genset and the switch are in their sequences.
    #[table(plausible = crate::models::plausible::is_not_blank)]
    pub struct Sequence {
        /// Genset state.
        #[register(at = 1046)]
        pub genset_state: GensetState,
        /// Genset state countdown.
        #[register(at = 1047)]
        #[countdown(of = genset_state, idle = Started | Standby)]
        pub genset_delay: Seconds,
        /// Switch state.
        #[register(at = 1048, main_state)]
        pub state: SwitchState,
        /// Switch state countdown.
        #[register(at = 1049)]
        #[countdown(of = state, idle = ReadyToTransfer | S1OnLoad | S2OnLoad | OffLoad)]
        pub state_delay: Seconds,
        /// Backup active. The manual gives no encoding.
        #[register(at = 1051)]
        pub backup_active: u16,
        /// Auto transfer and restore setting. The manual gives no encoding.
        #[register(at = 1053)]
        pub auto_restore: u16,
    }
}
