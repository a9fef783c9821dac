//! The job of NeXT's `dspwrap`: from a unit generator's source to its arguments, its variants and
//! their cost. The build script does it for the library, and a program for a user's own assembly.

use patchpoint_emulator::{
    Assembler, Chip, ExternalRam, Halt, Program, Register, SourceError, Space, relocated,
};

use crate::memory_map::*;

const INCLUDES: [(&str, &str); 3] = [
    ("ugen.inc", include_str!("../asm/ugen.inc")),
    ("voice.inc", include_str!("../asm/voice.inc")),
    ("crossfade.inc", include_str!("../asm/crossfade.inc")),
];
/// A variant keeps its ports' spaces in the bits of a byte.
pub(crate) const MAX_PORTS: usize = 8;
/// Each of the first so many ports doubles the variants. A later one is in X, unless it names Y.
const MAX_CHOOSING_PORTS: usize = 6;
const MAX_WORDS: usize = 1024;
const MAX_ARGUMENTS_IN_BANK: u16 = 64;
/// More than a chip has for a tick at any rate.
const MAX_CLOCKS: u32 = 50_000;
const WAIT: i32 = 0x86;

/// A block of memory arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bank {
    /// 24 bits, through r0.
    X,
    /// 24 bits, through r4.
    Y,
    /// 48 bits, through r2.
    L,
}

/// What a memory argument is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Only the host writes it, so a repeated write can be left out.
    Parameter,
    /// The unit generator writes it too.
    State,
    /// The address of a patchpoint that is read.
    Input,
    /// The address of a patchpoint that is written.
    Output,
    /// The address of SynthData that is read.
    Table,
    /// An address in SynthData that the unit generator moves, and may write through.
    Cursor,
}

const ROLES: [(&str, Role); 6] = [
    ("PARAMETER", Role::Parameter),
    ("STATE", Role::State),
    ("INPUT", Role::Input),
    ("OUTPUT", Role::Output),
    ("TABLE", Role::Table),
    ("CURSOR", Role::Cursor),
];

/// Why some source is not a unit generator.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WrapError {
    /// It does not assemble.
    #[error(transparent)]
    Source(#[from] SourceError),
    /// It breaks a rule of the orchestra loop.
    #[error("{file}: {cause}")]
    Convention {
        /// The file's name, as it was given.
        file: String,
        /// The rule.
        cause: String,
    },
}

pub(crate) struct WrappedArgument {
    pub name: String,
    pub bank: Bank,
    pub offset: u16,
    pub role: Role,
    pub initial: i64,
    pub port: Option<u8>,
}

pub(crate) struct WrappedVariant {
    pub name: String,
    pub spaces: u8,
    pub words: Vec<u32>,
    pub relocations: Vec<u16>,
    /// Indexed by twice the set of external ports, plus one if the code is external.
    pub clocks: Vec<u32>,
}

pub(crate) struct Wrapped {
    pub summary: String,
    pub arguments: Vec<WrappedArgument>,
    pub argument_words: [u16; 3],
    pub variants: Vec<WrappedVariant>,
}

/// Assembles source that may use the memory map's names and the macros of `ugen.inc`.
pub(crate) fn assemble(file: &str, source: &str, spaces: u8) -> Result<Program, SourceError> {
    let addresses = [
        ("TEMP", TEMP),
        ("MIX", MIX),
        ("ZERO", ZERO),
        ("SINK", SINK),
        ("SOUND_IN", SOUND_IN),
        ("SINE_ROM", SINE_ROM.start),
        ("X_ARGUMENTS", X_ARGUMENTS.start),
        ("Y_ARGUMENTS", Y_ARGUMENTS.start),
        ("L_ARGUMENTS", L_ARGUMENTS.start),
        ("SPACES", spaces.into()),
    ];
    let symbols = addresses.into_iter().chain(ROLES.map(|(name, role)| (name, role as u16)));
    let assembler = symbols
        .fold(Assembler::new(), |assembler, (name, value)| assembler.define(name, value.into()));
    let mut assembler = assembler.includes(|from, name| {
        match INCLUDES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some(&(known, text)) => Ok((known.into(), text.into())),
            None if from.is_empty() => Ok((file.into(), source.into())),
            None => Err(format!(
                "a unit generator can include `voice.inc` and `crossfade.inc`, but not `{name}`"
            )),
        }
    });
    assembler.assemble("", " include 'ugen.inc'\n include 'source'").map_err(|mut error| {
        error.context.pop();
        error
    })
}

pub(crate) fn wrap(name: &str, file: &str, source: &str) -> Result<Wrapped, WrapError> {
    let broken = |cause: String| WrapError::Convention { file: file.into(), cause };
    let first = assemble(file, source, 0)?;
    let arguments = arguments(&first);
    let argument_words = [Bank::X, Bank::Y, Bank::L]
        .map(|bank| arguments.iter().filter(|argument| argument.bank == bank).count() as u16);
    let ports: Vec<_> = arguments
        .iter()
        .filter(|argument| argument.port.is_some())
        .map(|port| port.name.clone())
        .collect();
    if ports.len() > MAX_PORTS || argument_words.iter().any(|&words| words > MAX_ARGUMENTS_IN_BANK)
    {
        return Err(broken(format!(
            "a unit generator has at most {MAX_PORTS} ports, and {MAX_ARGUMENTS_IN_BANK} arguments in a bank"
        )));
    }
    let mut wrapped =
        Wrapped { summary: summary(source), arguments, argument_words, variants: Vec::new() };
    let mut chip = Chip::new(ExternalRam::Words8K);
    let choosing_ports = ports.len().min(MAX_CHOOSING_PORTS);
    for asked in 0..1 << choosing_ports {
        let program = assemble(file, source, asked)?;
        let in_y: Vec<_> = ports
            .iter()
            .map(|port| program.symbols.get(&format!("space_{port}")) == Some(&1))
            .collect();
        let spaces = (0..).zip(&in_y).fold(0, |bits, (port, &in_y)| bits | u8::from(in_y) << port);
        // A port that is tied to one space has ignored what was asked.
        if spaces % (1 << choosing_ports) != asked {
            continue;
        }
        let words = program.relocatable_words().filter(|words| words.len() <= MAX_WORDS);
        let words = words
            .ok_or_else(|| {
                broken(format!("expected from 1 to {MAX_WORDS} words of code, and no `org`"))
            })?
            .to_vec();
        let name =
            in_y.iter().fold(name.to_string(), |name, &in_y| name + if in_y { "y" } else { "x" });
        let mut variant = WrappedVariant {
            name,
            spaces,
            words,
            relocations: program.relocations,
            clocks: Vec::new(),
        };
        for placement in 0..2 << ports.len() {
            // Code that branches is charged for the costliest of these settings.
            let trials = [None, Some(0), Some(1), Some(-1)]
                .map(|setting| trial(&mut chip, &wrapped, &variant, placement, setting));
            variant.clocks.push(
                trials
                    .into_iter()
                    .try_fold(0, |most, clocks| clocks.map(|clocks| most.max(clocks)))
                    .map_err(broken)?,
            );
        }
        wrapped.variants.push(variant);
    }
    Ok(wrapped)
}

/// The first paragraph of the opening comment.
fn summary(source: &str) -> String {
    let comments = source
        .trim_start_matches('\u{feff}')
        .lines()
        .map_while(|line| line.strip_prefix(';'))
        .map(str::trim);
    comments.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Reads the symbols that the macros of `ugen.inc` have left.
fn arguments(program: &Program) -> Vec<WrappedArgument> {
    let declared = program.symbols.iter().filter_map(|(symbol, &kind)| {
        let name = symbol.strip_prefix("kind_")?;
        let fact = |prefix: &str| program.symbols.get(&format!("{prefix}_{name}")).copied();
        let banks = [("x", Bank::X), ("y", Bank::Y), ("l", Bank::L)];
        let (bank, offset) =
            banks.into_iter().find_map(|(letter, bank)| Some((bank, fact(letter)? as u16)))?;
        let role = ROLES.get(usize::try_from(kind).ok()?)?.1;
        Some(WrappedArgument {
            name: name.into(),
            bank,
            offset,
            role,
            initial: fact("initial")?,
            port: fact("port").map(|port| port as u8),
        })
    });
    let mut arguments: Vec<_> = declared.collect();
    arguments.sort_by_key(|argument| {
        (argument.port.unwrap_or(u8::MAX), argument.bank as u8, argument.offset)
    });
    arguments
}

/// Runs one tick and returns its clocks. `setting` goes into each argument that starts at zero.
fn trial(
    chip: &mut Chip,
    class: &Wrapped,
    variant: &WrappedVariant,
    placement: u32,
    setting: Option<i64>,
) -> Result<u32, String> {
    let on_chip = placement & 1 == 0 && variant.words.len() < usize::from(ON_CHIP_CODE_END);
    let origin = if on_chip { 0 } else { OFF_CHIP_CODE.start };
    let end = origin + variant.words.len() as u16;
    chip.reset();
    chip.write_block(
        Space::P,
        origin,
        relocated(&variant.words, &variant.relocations, origin).map(|word| word as i32),
    );
    chip.write(Space::P, end, WAIT);
    let banks = [
        (Register::R(0), X_ARGUMENTS.start),
        (Register::R(4), Y_ARGUMENTS.start),
        (Register::R(2), L_ARGUMENTS.start),
    ];
    for argument in &class.arguments {
        let address = banks[argument.bank as usize].1 + argument.offset;
        let value = match argument.port {
            Some(port) if placement >> (port + 1) & 1 == 1 => 0x3000 + 0x100 * i64::from(port),
            _ => setting.filter(|_| argument.initial == 0).unwrap_or(argument.initial),
        };
        if argument.bank == Bank::L {
            chip.write(Space::X, address, (value >> 24) as i32);
        }
        chip.write(
            if argument.bank == Bank::X { Space::X } else { Space::Y },
            address,
            value as i32,
        );
    }
    for (register, bits) in banks.into_iter().chain([(Register::Pc, origin), (Register::Omr, 4)]) {
        chip.set_register(register, bits.into());
    }

    while chip.register(Register::Pc) != u32::from(end) {
        if matches!(chip.step().map_err(|fault| fault.to_string())?, Some(Halt::Wait | Halt::Stop))
            || chip.clocks() > MAX_CLOCKS.into()
        {
            return Err(format!("it does not reach its end within {MAX_CLOCKS} clocks"));
        }
    }
    for ((register, first), words) in banks.into_iter().zip(class.argument_words) {
        if chip.register(register) != u32::from(first + words) {
            return Err(format!("it has to leave {register} just past its {words} arguments"));
        }
    }
    let linear = (0..8).all(|number| chip.register(Register::M(number)) == 0xFFFF);
    if !linear || chip.register(Register::Sp) != 0 || chip.register(Register::Sr) >> 10 != 0 {
        return Err(
            "it has to leave every M register linear, the stack empty, and scaling and tracing off"
                .into(),
        );
    }
    Ok(chip.clocks() as u32)
}
