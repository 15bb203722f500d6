/// A set of addresses.
#[derive(Debug, Clone, Copy)]
pub(super) struct UnitSet([u32; 8]);

impl UnitSet {
    pub const EMPTY: Self = Self([0; 8]);

    pub fn insert(&mut self, unit: u8) {
        if let Some(word) = self.0.get_mut(usize::from(unit / 32)) {
            *word |= 1 << (unit % 32);
        }
    }

    pub fn contains(&self, unit: u8) -> bool {
        let word = self.0.get(usize::from(unit / 32));
        word.is_some_and(|word| word >> (unit % 32) & 1 == 1)
    }
}
