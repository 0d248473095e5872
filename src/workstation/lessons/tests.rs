use std::cell::RefCell;
use std::rc::Rc;

use super::*;
use crate::workstation::session::{Runner, Session};

/// Performs the steps, and gives the lessons that are then remembered as finished.
fn study(number: usize, steps: Vec<Step>) -> Finished {
    let remembered = Rc::new(RefCell::new(Finished::new()));
    let record = remembered.clone();
    let tutor = Tutor::installed(number, Finished::new(), move |finished| {
        record.borrow_mut().clone_from(finished);
        Ok(())
    });
    let session = Session {
        steps,
        ..Session::default()
    };
    let runner = Runner::with_languages(&session, tutor).and_then(Runner::finish);
    if let Err(fault) = runner.and_then(|(_, verdict)| verdict) {
        panic!("lesson {number}: {fault}");
    }
    remembered.take()
}

fn line(text: &str, expected: &str) -> [Step; 2] {
    [
        Step::Paste(format!("{text}\n")),
        Step::Expect(expected.into()),
    ]
}

#[test]
fn each_task_refuses_a_wrong_answer_and_accepts_its_own() {
    for number in 1..=COUNT {
        let lesson = lesson(number);
        let wrong = if lesson.language == "EDEN" {
            "(print 98765)"
        } else {
            "98765;"
        };
        let mut steps = Vec::new();
        for task in lesson.tasks {
            steps.extend(line(wrong, "[Not yet. HINT helps.]"));
            steps.extend(line(wrong, &task.hint));
            steps.extend(task.answer);
            steps.push(Step::Expect("[Good.]".into()));
        }
        assert_eq!(study(number, steps), Finished::from([number]));
    }
}

#[test]
fn a_lesson_with_a_task_skipped_is_not_finished() {
    let mut steps = Vec::from(line("next", "This task comes first"));
    steps.extend(line("answer;", "DISPLAY box[1];"));
    steps.extend(lesson(1).tasks.iter().flat_map(|_| line("skip", "")));
    steps.extend(line("Next;", "LESSON 2"));
    steps.extend(line("WRITE box;", "BOX is not declared"));
    steps.extend(line("lesson 99", "The lessons are 1 to"));
    steps.extend(line("lessons", " 4 Euler operators\n"));
    assert_eq!(study(1, steps), Finished::new());
}

#[test]
fn a_statement_over_several_lines_is_judged_when_it_ends() {
    let steps = [
        Step::Type("DISPLAY\nbox[1]\n;\n".into()),
        Step::Expect("[Good.]".into()),
    ];
    study(1, steps.into());
}
