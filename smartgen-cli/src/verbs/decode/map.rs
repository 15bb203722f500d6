//! What a model's tables say about a request and its reply.

use smartgen_devices::any::{AnyDevice, AnyTable, Description};
use smartgen_devices::frame::{Function, Request, Space};
use smartgen_devices::table::{Point, Value};

use crate::failure::Result;
use crate::units::Units;

/// The model of each unit.
#[derive(Debug)]
pub struct Maps {
    listed: Vec<AnyDevice>,
    others: Option<Description>,
}

impl Maps {
    /// `model` is that of the list's bare numbers. If it has none, it is that of all other units.
    pub fn new(units: Option<&Units>, model: Option<Description>) -> Result<Self> {
        let Some(units) = units else {
            return Ok(Self {
                listed: Vec::new(),
                others: model,
            });
        };
        Ok(Self {
            listed: units.devices(model)?,
            others: model.filter(|_| units.0.iter().all(|(_, own)| own.is_some())),
        })
    }

    pub fn of(&self, unit: u8) -> Option<Map> {
        let listed = self.listed.iter().find(|device| device.unit() == unit);
        listed.map(AnyDevice::description).or(self.others).map(Map)
    }

    /// `request`, taking the replies that the library takes from its unit's model.
    pub fn loosen(&self, request: Request) -> Request {
        let unit = request.unit();
        self.of(unit)
            .map_or(request, |map| map.0.at(unit).adapt(request))
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Map(Description);

/// A point that a reply touches.
#[derive(Debug, Clone, Copy)]
pub struct Named {
    pub point: &'static Point,
    /// Its first address on the wire.
    pub address: u16,
    /// `None` if the reply holds only some of its registers.
    pub value: Option<Value>,
}

impl Named {
    /// The bits that it takes of each of its addresses.
    pub fn mask(&self) -> u16 {
        let bits = self.point.bits.or(self.point.bit.map(|bit| (bit, bit)));
        let (lowest, highest) = bits.unwrap_or((0, 15));
        (u16::MAX >> (15 - highest)) & (u16::MAX << lowest)
    }
}

impl Map {
    /// Whether it has anything to say of `space`. Inputs that the model lacks are another device's.
    pub fn covers(self, space: Space) -> bool {
        matches!(space, Space::Coil | Space::Register)
            || self.0.blocks().iter().any(|block| block.space == space)
    }

    /// The points among `words`, which answer `request`, in the order of their addresses.
    pub fn read(self, request: &Request, words: &[u16]) -> Vec<Named> {
        let (space, start) = (request.function().space(), request.address());
        let mut named = Vec::new();
        for table in self.0.tables() {
            for &offset in table.read_offsets() {
                named.extend(within(table, space, start, words, offset));
            }
        }
        named.sort_by_key(|named| (named.address, named.point.bit));
        named
    }

    /// The setting that `request` writes.
    pub fn setting(self, request: &Request) -> Option<Named> {
        let value = request
            .value()
            .filter(|_| request.function() == Function::WriteRegister)?;
        let settings = self.0.tables().find(|table| table.read_offsets() != [0])?;
        within(settings, Space::Register, request.address(), &[value], 0).pop()
    }

    /// The command that `request` sends, with the value that the library sends for it.
    pub fn command(self, request: &Request) -> Option<(&'static str, u16)> {
        let value = request
            .value()
            .filter(|_| request.function() == Function::WriteCoil)?;
        let found = self.0.commands().find(|command| {
            // Masters differ on the value for "on", and agree that 0 is off.
            let is_its_value = command.value().map_or(value != 0, |own| own == value);
            !command.is_guarded() && command.address() == request.address() && is_its_value
        })?;
        Some((found.name(), found.value().unwrap_or(self.0.on_value())))
    }
}

/// The points of `table` among `words`, if its addresses are `offset` higher on the wire.
fn within(table: AnyTable, space: Space, start: u16, words: &[u16], offset: u16) -> Vec<Named> {
    let word = |address: u16| {
        let index = address.checked_add(offset)?.checked_sub(start)?;
        words.get(usize::from(index)).copied()
    };
    let mut named = Vec::new();
    table.decode(
        |of, address| word(address).filter(|_| of == space).unwrap_or(0),
        |point, value| {
            let held = (0..point.count)
                .filter_map(|index| word(point.address + index))
                .count();
            if point.space == space && held > 0 {
                named.push(Named {
                    point,
                    address: point.address + offset,
                    value: (held == usize::from(point.count)).then_some(value),
                });
            }
        },
    );
    named
}
