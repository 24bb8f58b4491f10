use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::data::Setup;
use super::exchange::scan_with;

use super::*;
use crate::finding::{Findings, Severity};

const HEAD: &str = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('X'));\nENDSEC;\nDATA;\n";
const FOOT: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

#[derive(Debug, Default, PartialEq)]
struct Records(Vec<(u64, String, Vec<u32>, Form)>);

impl Sink for Records {
    const TOKENS: bool = true;
    type Kind = ();

    fn kind(_: Name<'_>) {}

    fn record(&mut self, record: Record<'_>, (): ()) {
        let tokens = record.tokens.iter().map(|token| token - (record.start - record.origin) as u32).collect();
        self.0.push((record.id, String::from_utf8_lossy(record.keyword).into(), tokens, record.form));
    }

    fn fork(&self) -> Self {
        Self::default()
    }

    fn absorb(&mut self, later: Self) {
        self.0.extend(later.0);
    }
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    records: Records,
    ending: Ending,
    /// Rule, line, column, instance and message.
    findings: Vec<(&'static str, u64, u64, Option<u64>, String)>,
    /// The records that each lies in.
    marked: Vec<Vec<u32>>,
}

fn read_with(text: &[u8], setup: Setup) -> Outcome {
    let mut findings = Findings::new(0);
    let scan = scan_with(text, setup, Records::default(), &mut findings);
    let marked = findings.kept.iter().map(|finding| finding.records().to_vec()).collect();
    let findings = findings.kept.into_iter().map(|finding| {
        let (line, column) = Cursor::new(text).locate(finding.fault.offset.unwrap());
        (finding.rule.id, line, column, finding.fault.instance, finding.fault.message)
    });
    Outcome { records: scan.sink, ending: scan.ending, findings: findings.collect(), marked }
}

/// Reads `text` in every way there is, and insists on one result.
pub fn read(text: &[u8]) -> Outcome {
    let limits = Limits { token: 1000, ..Limits::default() };
    let careful = read_with(text, Setup { kernel: None, limits, part: usize::MAX });
    for (kernel, part) in [(Kernel::Scalar, usize::MAX), (Kernel::fastest(), usize::MAX), (Kernel::fastest(), 50)] {
        let fast = read_with(text, Setup { kernel: Some(kernel), limits, part });
        assert_eq!(fast, careful, "{kernel:?} in parts of {part} on {}", String::from_utf8_lossy(text));
    }
    careful
}

fn model(data: &str) -> String {
    format!(
        "{HEAD}{data}\n#98=A('after',1.);\n#99=LONG_ENOUGH_TO_FILL_ANOTHER_BLOCK_FOR_THE_FAST_READER((1,2,3));\n{FOOT}"
    )
}

const LEGAL: &[&str] = &[
    "$",
    "*",
    "#12",
    "#12345678901",
    "#123456789012345678901234",
    "0",
    "-12",
    "+3.",
    "1.5E-03",
    "2.E7",
    ".T.",
    ".A_1.",
    "''",
    "'a''b'",
    "'(#1,$);/*'",
    "'a;\n#7=B(1);'",
    r"'\S\''",
    r"'\X2\00E4\X0\'",
    r"'\\\S\\\X\E4\PB\\\'",
    r"'\S\',''\S\''",
    "1.0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001",
    "\"0FF\"",
    "()",
    "((1,2),(3,4))",
    "(((1)))",
    "( 1 , 2 )",
    "B(1.)",
    "B('x')",
    "B((1,2))",
    "B(())",
    "B( 'x' )",
    "B( (1) )",
    "B((1, 'x' ))",
    "B((C(1)))",
    "B(C(1))",
    "B ( .T. )",
    "!B(1)",
    "/* it's */1",
    "1\r\n",
];

const ILLEGAL: &[&str] = &[
    "",
    "1 2",
    "1.5.2",
    "1E5",
    "1.E",
    "1.E+",
    "1.e5",
    "-",
    "+-1",
    ".5",
    "#",
    "#1A",
    "#-1",
    "$$",
    "$1",
    "*$",
    ".T",
    ".t.",
    "..",
    ".1A.",
    ".T.1",
    "'a'b",
    "a'b'",
    "1'b'",
    "$'b'",
    "'a' 'b'",
    "B",
    "B()",
    "B(1,2)",
    "B( )",
    "B(1 2)",
    "B( 1 ,2)",
    "B(,)",
    "B((1),2)",
    "B((1)(2))",
    "B((1,))",
    "B((C(1)),2)",
    "B(1)2",
    "b(1)",
    "(1,)",
    "(,1)",
    "(1)(2)",
    "(1",
    "1)",
    "1;",
    "=",
    "-1.#IND",
    "-nan(ind).",
    "'\t'",
    "'ä'",
    r"'\q'",
    "\"4F\"",
    "'open",
    "\0",
    "/",
    "B'x'",
    ".A'x'.",
];

#[test]
fn each_construct_is_judged_alike_at_every_place_in_a_block() {
    for (values, faults) in [(LEGAL, 0), (ILLEGAL, 1)] {
        for value in values {
            for padding in (0..70).chain(230..260) {
                let outcome = read(model(&format!("#1=A('{}',{value},$);", "x".repeat(padding))).as_bytes());
                assert_eq!(outcome.findings.len(), faults, "{value}: {:?}", outcome.findings);
                assert_eq!(outcome.records.0.len(), 3, "{value}");
            }
        }
    }
}

/// The fast reader takes comments and raw characters only after the careful one has met some.
const PRIMER: &str = "#90=A(/* the first comment */'the first räw string');\n";

#[test]
fn comments_are_judged_alike_at_every_place_in_a_block() {
    let long = |length| format!("/*{}*/", "'(/".repeat(length));
    let comments = ["/**/", "/*/*/", "/* it's (a) */ /***/", "/*\n#7=B(1);\n*/", "/* ä\\ */", &long(30), &long(2000)];
    for (comment, padding) in comments.iter().flat_map(|it| (0..70).chain(230..260).map(move |padding| (it, padding))) {
        let first = format!("#1=A('/*{}');", "x".repeat(padding));
        let records = format!("{first}{comment}#2=A({comment}1,B({comment}*{comment}),'*/');#3=A(1){comment};");
        let outcome = read(model(&format!("{PRIMER}{records}\n#4=A(1{comment}2);")).as_bytes());
        let forms: Vec<_> = outcome.records.0[1..5].iter().map(|record| record.3).collect();
        assert_eq!(forms, [Form::Plain, Form::Commented, Form::Commented, Form::Damaged], "{comment}");
    }
}

#[test]
fn raw_strings_are_counted_alike_at_every_place_in_a_block() {
    for padding in (0..70).chain(230..260).chain([900]).map(|length| "x".repeat(length)) {
        let records = format!("#1=A('ä{padding}','x');#2=A('x');#3=A('{padding}ä''ö','\u{7F}',('é',B('\u{1}')));");
        let outcome = read(model(&format!("{PRIMER}{records}")).as_bytes());
        assert!(outcome.findings[0].4.ends_with("(6 strings in all)"), "{:?}", outcome.findings);
        assert_eq!(outcome.marked, [[0, 1, 3]]);
    }
}

#[test]
fn runs_longer_than_a_block_carry_their_state() {
    for length in [63, 64, 127, 128, 200, 256, 600] {
        let [digits, blanks, letters] = ["1", " ", "A"].map(|byte| byte.repeat(length));
        for (value, faults) in [
            (format!("{digits}.E1"), 0),
            (format!("{digits}.."), 1),
            (format!("1{blanks}"), 0),
            (format!("1{blanks}2"), 1),
            (format!("(1,{blanks})"), 1),
            (format!(".{letters}."), 0),
            (format!(".{letters}"), 1),
            (format!("B('{letters}',1)"), 1),
        ] {
            assert_eq!(read(model(&format!("#1=A({value},$);")).as_bytes()).findings.len(), faults, "{value}");
        }
    }
}

#[test]
fn a_fault_is_named_once_with_its_place() {
    for (data, rule, column, instance, message) in [
        ("#1=A(1,,2);", "syntax.unexpected-token", 8, Some(1), "found \",\"; expected a value"),
        ("#1=A('it's',2);", "syntax.unexpected-token", 10, Some(1), "an apostrophe inside a string is written twice"),
        ("#1=A('open,2);", "syntax.unterminated-string", 6, Some(1), "not closed"),
        ("#1=A(1)", "syntax.unexpected-token", 8, Some(1), "without its semicolon"),
        ("#1=A(1);;", "syntax.unexpected-token", 9, None, "expected an instance"),
        ("#1=A(1);/* open", "syntax.unexpected-token", 9, None, "comment is not closed"),
        ("#1=A(-1.#IND);", "syntax.bad-number", 6, Some(1), "\"-1.#IND\""),
        ("#0=A(1);", "syntax.bad-token", 1, Some(0), "instance number is 0"),
        ("#1=Ab(1);", "syntax.bad-token", 4, Some(1), "small letters"),
        (r"#1=A('C:\x');", "syntax.bad-escape", 9, Some(1), "backslash"),
        ("#1=A('ä','ö');", "syntax.unescaped-character", 7, Some(1), "2 strings in all"),
        ("#1=A(1);#1=B(1);", "syntax.duplicate-id", 9, Some(1), "#1 is defined again"),
        ("ENDSEC;", "syntax.bad-section", 1, None, "outside a data section"),
    ] {
        let outcome = read(model(data).as_bytes());
        let [found] = &outcome.findings[..] else { panic!("{data}: {:?}", outcome.findings) };
        let line = if data == "ENDSEC;" { 7 } else { 6 };
        assert_eq!((found.0, found.1, found.2, found.3), (rule, line, column, instance), "{data}");
        assert!(found.4.contains(message), "{data}: {}", found.4);
        assert_eq!(
            outcome.records.0.iter().filter(|record| record.0 >= 98 && record.3 == Form::Plain).count(),
            2,
            "{data}"
        );
    }
}

#[test]
fn one_line_of_records_without_semicolons_is_read_in_one_pass() {
    let text = model(&(100..200_000).map(|id| format!("#{id}=A(1)")).collect::<Vec<_>>().join(" "));
    let scan = scan(text.as_bytes(), Limits::default(), Records::default(), &mut Findings::new(1));
    assert_eq!(scan.index.starts.count(), 199_902);
}

#[test]
fn one_slip_all_through_a_record_is_named_once() {
    let outcome = read(model(r#"#1=A(("0ff","0fe","0fd"),"text",1e5);"#).as_bytes());
    let messages: Vec<_> = outcome.findings.iter().map(|finding| finding.4.as_str()).collect();
    assert_eq!(messages.len(), 3);
    assert!(messages[0].ends_with("in small letters; expected capitals (3 times in this record)"));
    assert!(messages[1].starts_with(r#"found "text" in double quotes;"#));
}

#[test]
fn slips_behind_a_stray_apostrophe_are_not_counted_for_its_record() {
    let mut findings = Findings::new(0);
    let text = model("#1=A(1.e1,2.e1,'x);\n#2=B(',3.e1,4.e1;');");
    scan(text.as_bytes(), Limits::default(), crate::model::Census::default(), &mut findings);
    let messages: Vec<_> = findings.kept.iter().map(|finding| &finding.fault.message).collect();
    assert!(messages.len() == 2 && messages[0].ends_with("(2 times in this record)"), "{messages:?}");
}

fn named_first(data: &str) -> String {
    model(data).replacen("DATA;", "DATA('first',('X'));", 1)
}

#[test]
fn data_sections_follow_the_implementation_level_and_the_schemas() {
    for (level, schemas, sections, expected) in [
        ("2;1", "'X'", "DATA", ""),
        ("2;1", "'X'", "DATA|DATA", "4: another data section starts"),
        ("2;1", "'X'", "DATA('a',('X'))", "3: DATA has parameters"),
        ("2;1", "'X','Y'", "DATA", "3: FILE_SCHEMA names 2 schemas"),
        ("3;1", "'X','Y { 1 2 }'", "DATA('a',('X'))|DATA('b',('y'))", ""),
        ("3;1", "'X'", "DATA|DATA", "4: the file has several data sections"),
        ("4;1", "'X'", "DATA|DATA('b',('X'))", "3: the file has several data sections"),
        ("3;1", "'X'", "DATA('a',('X'))|DATA('a',('X'))", "4: a second data section is named"),
        ("3;1", "'X'", "DATA('a',('Y'))", "3: the data section is for the schema"),
        ("3;1", "'X'", "DATA('a',('X','X'))", "3: DATA has other parameters"),
        ("3;1", "'X'", "DATA()", "3: DATA has other parameters"),
    ] {
        let data: String = sections.split('|').map(|opening| format!("{opening};ENDSEC;\n")).collect();
        let header = format!("HEADER;FILE_DESCRIPTION((''),'{level}');FILE_SCHEMA(({schemas}));ENDSEC;");
        let found = read(format!("ISO-10303-21;\n{header}\n{data}END-ISO-10303-21;").as_bytes()).findings;
        let said: Vec<_> = found.iter().map(|finding| format!("{}: {}", finding.1, finding.4)).collect();
        assert_eq!(said.len(), usize::from(!expected.is_empty()), "{sections}: {said:?}");
        assert!(said.concat().starts_with(expected), "{sections}: {said:?}");
    }
}

#[test]
fn complex_instances_and_several_sections_are_legal() {
    let outcome = read(named_first("#1=(A(1)B('x'));\nENDSEC;\nDATA('second',('X'));\n#2 = C ( ) ;").as_bytes());
    assert_eq!(outcome.findings, []);
    assert_eq!(outcome.records.0[..2], [(1, "B".into(), vec![], Form::Complex), (2, "C".into(), vec![9], Form::Plain)]);
}

#[test]
fn the_name_of_a_data_section_is_checked_like_any_string() {
    let outcome = read(named_first("ENDSEC;\nDATA('ä',('X'));").as_bytes());
    let places: Vec<_> = outcome.findings.iter().map(|finding| (finding.0, finding.1, finding.2)).collect();
    assert_eq!(places, [("syntax.unescaped-character", 7, 7)]);
}

#[test]
fn a_file_cut_anywhere_is_truncated_and_nothing_else() {
    let text = model("#1=A('text',/* note */(1.5E3,.T.),B(#2));");
    for length in 14..text.len() - 2 {
        let rules: Vec<_> = read(&text.as_bytes()[..length]).findings.iter().map(|finding| finding.0).collect();
        assert!(rules.ends_with(&["syntax.truncated"]) && rules.len() == 1, "{:?}: {rules:?}", &text[..length]);
    }
}

#[test]
fn what_follows_the_footer_is_named() {
    let after = |trailer: &str| {
        let mut findings = Findings::new(0);
        let scan = scan((model("") + trailer).as_bytes(), Limits::default(), Records::default(), &mut findings);
        (scan.ending, findings.severities().pop().zip(findings.kept.pop().map(|finding| finding.fault.message)))
    };
    assert_eq!(after("/*\nSIGNATURE;\nAAAA\nENDSEC;\n*/"), (Ending::Complete { signed: true }, None));
    assert_eq!(after("/* note */"), (Ending::Complete { signed: false }, None));
    assert_eq!(
        after("\0\0\0").1.unwrap(),
        (Severity::Warning, "3 bytes of padding follow the closing line; expected nothing".into())
    );
    assert!(after(&model("")).1.unwrap().1.starts_with("a second model"));
}

#[test]
fn limits_stop_the_scan() {
    for (data, flag) in [
        (format!("#1=A({});", "(".repeat(1_000_000)), "--max-nesting"),
        (format!("#1=A('{}');", "x".repeat(1001)), "--max-token"),
        (format!("#1=A({});", "1".repeat(1001)), "--max-token"),
    ] {
        let outcome = read(model(&data).as_bytes());
        assert_eq!((outcome.ending, outcome.findings.len(), outcome.findings[0].0), (Ending::Limit, 1, "file.limit"));
        assert!(outcome.findings[0].4.contains(flag));
    }
    assert_eq!(read(model(&format!("#1=A('{}');", "x".repeat(1000))).as_bytes()).findings, []);
}

#[test]
fn a_limit_of_many_rounds_holds_to_the_byte_and_spares_long_records() {
    let setup = |kernel| Setup { kernel, limits: Limits { token: 20_000, ..Limits::default() }, part: usize::MAX };
    for (before, length) in [0, 3000, 30_000].into_iter().flat_map(|before| [(before, 20_000), (before, 20_001)]) {
        let text = model(&format!("#1=A({}'{}',{}$);", "1,".repeat(before), "x".repeat(length), "1,".repeat(before)));
        let fast = read_with(text.as_bytes(), setup(Some(Kernel::fastest())));
        assert_eq!(fast.ending == Ending::Limit, length > 20_000);
        assert!(fast == read_with(text.as_bytes(), setup(None)));
    }
}

#[test]
fn the_header_is_read_through_comments_and_faults() {
    let mut findings = Findings::new(0);
    let text = b"\xEF\xBB\xBF/* a */ISO-10303-21;HEADER;A(/* it's */('x',B(1)),\n$,2);B('one',,'two');ENDSEC;";
    let section = read_header(text, &Limits::default(), &mut findings);
    let values =
        |entity: &HeaderEntity| entity.parameters.iter().map(|parameter| parameter.value.clone()).collect::<Vec<_>>();
    let list = vec![
        Parameter { offset: 43, value: HeaderValue::Text("x".into()) },
        Parameter { offset: 47, value: HeaderValue::Other },
    ];
    assert_eq!(values(&section.entities[0]), [HeaderValue::List(list), HeaderValue::Unset, HeaderValue::Other]);
    assert_eq!(
        (values(&section.entities[1]), section.entities[1].damaged),
        (vec![HeaderValue::Text("one".into())], true)
    );
    assert_eq!(
        findings.kept.iter().map(|finding| finding.rule.id).collect::<Vec<_>>(),
        ["syntax.encoding", "syntax.unexpected-token"]
    );
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_readers_agree_on_mutated_records(
        records in prop::collection::vec(prop::collection::vec(prop::sample::select(LEGAL), 0..8), 1..8),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"'(),;=#$*.+-E1A /\\\n\"\0\xE4"[..]), 0..3u8), 0..3),
        primer in prop::sample::select(&["", PRIMER][..]),
        gap in prop::sample::select(&["\n", " /* it's */\n"][..]),
    ) {
        let data: String = records.iter().zip(1..).map(|(values, id)| format!("#{id}=A({});{gap}", values.join(","))).collect();
        let mut text = model(&format!("{primer}{data}")).into_bytes();
        for (place, byte, edit) in edits {
            let at = HEAD.len() + primer.len() + place.index(data.len());
            match edit {
                0 => text[at] = byte,
                1 => text.insert(at, byte),
                _ => drop(text.remove(at)),
            }
        }
        read(&text);
    }

    #[test]
    fn digits_are_read_as_the_standard_library_reads_them(number in any::<u64>(), shift in 0..64u32) {
        let text = (number >> shift).to_string();
        prop_assert_eq!(token::digits(format!("{text}=IFCWALL").as_bytes()), Some((number >> shift, text.len())));
    }
}
