//! The states and choices of tables 26 and 27 of the manual.

states! {
    /// Whether the controller protects the set by itself.
    pub enum Protection {
        /// Off.
        #[state(value = 0)]
        Off,
        /// On.
        #[state(value = 0x80)]
        On,
    }

    /// A value against its lower and upper limits.
    pub enum Level {
        /// Normal.
        #[state(value = 0)]
        Normal,
        /// Too low.
        #[state(value = 1)]
        Under,
        /// Too high.
        #[state(value = 2)]
        Over,
    }

    /// A value against its upper limit.
    pub enum Limit {
        /// Normal.
        #[state(value = 0)]
        Normal,
        /// Too high, or overloaded.
        #[state(value = 1)]
        High,
    }

    /// How the generator is wired.
    pub enum AcSystem {
        /// Single phase.
        #[state(value = 1)]
        SinglePhase,
        /// Two phase three wire.
        #[state(value = 2)]
        TwoPhaseThreeWire,
        /// Three phase four wire.
        #[state(value = 3)]
        ThreePhaseFourWire,
        /// Double power.
        #[state(value = 4)]
        DoublePower,
    }

    /// The curve of a temperature sensor.
    pub enum Curve {
        /// Not used.
        #[state(value = 0)]
        NotUsed,
        /// SGX.
        #[state(value = 1)]
        Sgx,
        /// SGD.
        #[state(value = 2)]
        Sgd,
        /// PT100.
        #[state(value = 3)]
        Pt100,
        /// HGM501-S04.
        #[state(value = 4)]
        Hgm501S04,
    }

    /// What the flexible input does.
    pub enum FlexibleInput {
        /// Not used.
        #[state(value = 0)]
        NotUsed,
        /// It selects three phases and four wires.
        #[state(value = 1)]
        ThreePhaseFourWire,
        /// It is the generator's temperature sensor.
        #[state(value = 5)]
        GeneratorTemperature,
    }
}
