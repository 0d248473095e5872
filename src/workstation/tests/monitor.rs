use super::*;

fn at_the_dot() -> Desk {
    let files = vec![
        ("house-plan.glide", b"WRITE 6*7;\r\n".repeat(60)),
        ("notes.txt", b"Caf\xe9".to_vec()),
    ];
    let (baud, period) = (None, true);
    Desk::with(Pace { baud, period }, Start::AtMonitor, files)
}

#[test]
fn a_sitting_goes_from_login_to_kjob() {
    let mut desk = at_the_dot();
    assert_eq!(desk.enter("dir"), "?LOGIN please\n\n");
    assert_eq!(desk.enter("log 27,100"), "JOB 12 KI603 TTY25\n");
    assert_eq!(desk.enter("sesame"), "0914    15-Mar-77       Tue\n\n");
    assert!(desk.text().contains("Password:\n") && !desk.text().contains("sesame"));
    assert_eq!(desk.enter("CONT"), "?Can't continue\n\n");
    desk.enter("r glide");
    desk.enter("INTEGER kept _ 5;");

    desk.station.type_bytes(b"WHILE TRUE DO kept_6;\r");
    desk.pass(Duration::from_millis(100));
    desk.keys("\x03");
    assert!(desk.text().ends_with("^C\n*\n"), "{}", desk.text());
    desk.keys("\x03");
    assert!(desk.text().ends_with("* ^C\n.\n"), "{}", desk.text());
    desk.pass(Duration::from_secs(3600));
    assert!(desk.enter("DAY").starts_with("15-Mar-77 10:14:0"));
    desk.enter("CONT");
    assert_eq!(desk.enter("WRITE kept;"), "5");
    desk.keys("\x03");
    assert!(
        desk.enter("KJOB/K")
            .starts_with("Job 12, User [27,100] Logged off TTY25 1014 15-Mar-77\n")
    );
    assert!(desk.station.has_ended());
}

#[test]
fn files_have_names_of_six_and_three() {
    let mut desk = at_the_dot();
    desk.keys("LOGIN\r9,9\r1/2\r\r");
    assert!(desk.output().contains("?Invalid entry"));
    let listing = "
HOUSEP  GLI     2  <057>   14-Mar-77    DSKB:   [1,2]
NOTES   TXT     1  <057>   14-Mar-77
  Total of 3 blocks in 2 files on DSKB: [1,2]

";
    assert_eq!(desk.enter("DIR"), listing);
    assert!(!desk.enter("DIR *.TXT").contains("HOUSEP"));
    assert_eq!(desk.enter("TYPE NOTES.TXT"), "Café\n\n");
    assert!(
        desk.enter("TYPE ../notes.txt")
            .starts_with("?File not found")
    );
    assert_eq!(desk.enter("D"), "?D?\n\n");
    assert!(desk.enter("R LISP").starts_with("?LISP.SAV not found"));
    assert_eq!(desk.enter("RUN HOUSEP"), "42".repeat(60));
}
