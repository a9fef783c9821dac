//! A unit generator has up to eight ports, of which the first six choose their space.

use patchpoint_emulator::{Chip, ExternalRam, Halt, Register, Space, relocated};
use patchpoint_unit_generators::memory_map::Y_ARGUMENTS;
use patchpoint_unit_generators::{MAX_PORTS, UnitClass, Variant, WrapError};

const WAIT: i32 = 0x86;

/// Sums the first sample of its inputs. Each of `ties` is what follows an input's name: `,x`, `,y`
/// or nothing.
fn adder(ties: &[&str]) -> Result<&'static UnitClass, WrapError> {
    let mut declarations = String::from(" output out\n");
    let mut code = String::from(" clr a y:(r4)+,r6\n");
    for (index, tie) in ties.iter().enumerate() {
        declarations += &format!(" input in{index}{tie}\n");
        code += &format!(" move y:(r4)+,r1\n nop\n move in{index}:(r1),x0\n add x0,a\n");
    }
    code += " move a,out:(r6)\n";
    UnitClass::from_assembly("Sum", "sum.asm", &(declarations + &code))
}

/// Runs a variant with bit n in port n, in the space that the variant states for it.
fn sum(variant: &Variant, ports: u8) -> i32 {
    let mut chip = Chip::new(ExternalRam::Words8K);
    let code = relocated(variant.words, variant.relocations, 0).map(|word| word as i32);
    chip.write_block(Space::P, 0, code);
    chip.write(Space::P, variant.words.len() as u16, WAIT);
    let patchpoint = |port: u8| 16 * u16::from(port);
    for port in 0..ports {
        chip.write(Space::Y, Y_ARGUMENTS.start + u16::from(port), patchpoint(port).into());
        chip.write(variant.space(port), patchpoint(port), 1 << port);
    }
    chip.set_register(Register::R(4), Y_ARGUMENTS.start.into());
    assert_eq!(chip.run(1_000), Ok(Halt::Wait));
    chip.read(variant.space(0), patchpoint(0))
}

#[test]
fn a_seventh_port_is_in_x_and_adds_no_variant() {
    let class = adder(&[""; 6]).unwrap();
    assert_eq!(class.ports().len(), 7);
    let spaces: Vec<_> = class.variants.iter().map(|variant| variant.spaces).collect();
    assert_eq!(spaces, Vec::from_iter(0..64));
    for variant in class.variants {
        assert_eq!(sum(variant, 7), 0b111_1110, "{variant:?}");
    }
    assert!(class.variant(&[Space::Y; 7]).is_none());
}

#[test]
fn a_later_port_is_in_y_if_it_names_y() {
    for (seventh, eighth, expected_names) in
        [(",y", "", ["Sumxxyxyxyx", "Sumyxyxyxyx"]), ("", ",y", ["Sumxxyxyxxy", "Sumyxyxyxxy"])]
    {
        let class = adder(&[",x", ",y", ",x", ",y", ",x", seventh, eighth]).unwrap();
        assert_eq!(class.ports().len(), MAX_PORTS);
        let names: Vec<_> = class.variants.iter().map(|variant| variant.name).collect();
        assert_eq!(names, expected_names);
        for variant in class.variants {
            assert_eq!(sum(variant, 8), 0b1111_1110, "{variant:?}");
        }
    }
}

#[test]
fn a_ninth_port_is_refused() {
    let error = adder(&[""; 8]).unwrap_err().to_string();
    assert!(error.contains("at most 8 ports"), "{error}");
}
