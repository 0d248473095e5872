//! What the prompt loop does alike in every language.

use super::Driver;
use crate::eden::Eden;
use crate::glide::Glide;
use crate::language::Language;
use crate::sdl::Sdl;

/// How a language writes each thing.
struct Notation {
    /// A statement whose answer has 42 in it.
    sum: &'static str,
    read_sum: &'static str,
    /// Writes a 7, and then reads the file `self.f`.
    read_self: &'static str,
    help_on_nothing: &'static str,
    /// Under `--echo`, as the first release did.
    echoes_included: bool,
}

fn check<L: Language + Default>(notation: Notation) {
    let mut driver = Driver::<L>::new();
    driver.files = vec![("sum.f", notation.sum), ("self.f", notation.read_self)];
    driver.line(driver.language.menu().undo).unwrap();
    assert_eq!(
        driver.console.warnings[0].message,
        "there is nothing to undo"
    );
    let error = driver.line(notation.help_on_nothing).unwrap_err();
    assert_eq!(error.message.to_lowercase(), "there is no help on zzz");
    assert!(error.place.is_some());

    assert!(driver.line(notation.sum).unwrap().contains("42"));
    driver.console.is_terminal = true;
    assert_eq!(driver.line(notation.read_sum).unwrap(), "");
    driver.console.is_terminal = false;
    assert_eq!(driver.run(notation.sum), "");

    // Once by itself, and once in each of the 32 files that may be open.
    let error = driver.file(notation.read_self).unwrap_err();
    assert!(error.message.contains("32 deep"), "{error}");
    assert_eq!(driver.console.text.matches('7').count(), 33);

    driver.console.echoes = true;
    assert!(driver.run(notation.sum).contains("42"));
    assert_eq!(
        driver.run(notation.read_sum).contains("42"),
        notation.echoes_included
    );
}

#[test]
fn in_glide() {
    check::<Glide>(Notation {
        sum: "40+2;",
        read_sum: "READ 'sum.f';",
        read_self: "WRITE 7; READ 'self.f';",
        help_on_nothing: "HELP zzz",
        echoes_included: true,
    });
}

#[test]
fn in_sdl() {
    check::<Sdl>(Notation {
        sum: "40+2;",
        read_sum: r#"source("sum.f");"#,
        read_self: r#"print(7); source("self.f");"#,
        help_on_nothing: "help zzz",
        echoes_included: false,
    });
}

#[test]
fn in_edenlisp() {
    check::<Eden>(Notation {
        sum: "40+2",
        read_sum: r#"(Dload "sum.f")"#,
        read_self: r#"(print 7) (Dload "self.f")"#,
        help_on_nothing: "(help zzz)",
        echoes_included: true,
    });
}
