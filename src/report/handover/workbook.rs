//! A project as an Excel workbook. Text is written as text, so none can be a formula.

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet};

use super::{Package, Topic};
use crate::finding::Impact;
use crate::report::terminal::{grouped, xml_text};
use crate::tables::column::{Cell, Field};
use crate::tables::{FindingRow, ModelRows, RequirementDetailRow, RequirementRow};

/// Of a sheet, with its headings.
pub const MOST_ROWS: u32 = 1 << 20;
/// Bytes of a cell's text. Excel takes 32,767 characters.
const LONGEST: usize = 32_000;

struct Column<R> {
    heading: &'static str,
    /// In characters. Text wraps from [`WRAPPED`] on.
    width: u8,
    cell: for<'r> fn(&'r R) -> Cell<'r>,
}

const WRAPPED: u8 = 30;
const MOST_LINES: usize = 12;

impl<R> Column<R> {
    /// That a row's cell takes, with some room for breaking between words.
    fn lines(&self, row: &R) -> usize {
        match (self.cell)(row) {
            Cell::Text(text) if self.width >= WRAPPED => text.chars().count().div_ceil(usize::from(self.width) - 4),
            _ => 1,
        }
    }
}

fn column<R>(heading: &'static str, width: u8, cell: for<'r> fn(&'r R) -> Cell<'r>) -> Column<R> {
    Column { heading, width, cell }
}

struct Formats {
    title: Format,
    heading: Format,
    count_heading: Format,
    text: Format,
    wrapped: Format,
    count: Format,
    date: Format,
}

struct Book {
    workbook: Workbook,
    formats: Formats,
    most_rows: u32,
}

impl Book {
    fn new(most_rows: u32) -> Self {
        let left = || Format::new().set_align(FormatAlign::Top).set_align(FormatAlign::Left).set_indent(1);
        // The indent keeps a heading clear of its filter's button.
        let right = || left().set_align(FormatAlign::Right).set_indent(2);
        let heading = |format: Format| {
            format.set_bold().set_text_wrap().set_font_color(0xFF_FFFF).set_background_color(0x1F_3A5F)
        };
        let formats = Formats {
            title: left().set_bold().set_font_size(15),
            heading: heading(left()),
            count_heading: heading(right()),
            text: left().set_num_format("@"),
            wrapped: left().set_num_format("@").set_text_wrap(),
            count: right().set_num_format("#,##0"),
            date: left().set_num_format("yyyy-mm-dd"),
        };
        Self { workbook: Workbook::new(), formats, most_rows }
    }

    /// What a sheet with so many rows must say, if they do not fit.
    fn cut(&self, name: &str, rows: usize, above: usize) -> Option<(usize, String)> {
        let room = (self.most_rows as usize).saturating_sub(above + 2);
        let [kept, all] = [room, rows].map(|count| grouped(count as u64));
        (rows > room + 1).then(|| {
            (
                room,
                format!("The sheet {name} is full: it has the first {kept} of {all} rows. The run's tables have all."),
            )
        })
    }

    /// `lines` stand above the headings, the first as a title.
    fn sheet<R>(&mut self, name: &str, lines: &[String], columns: &[Column<R>], rows: &[R]) -> Result<()> {
        let cut = self.cut(name, rows.len(), lines.len());
        let (sheet, formats) = (self.workbook.add_worksheet_with_constant_memory()?, &self.formats);
        let (top, last) = (lines.len() as u32, columns.len() as u16 - 1);
        sheet.set_name(name)?.set_freeze_panes(top + 1, 0)?.set_repeat_rows(top, top)?;
        sheet.set_landscape().set_paper_size(9).set_print_fit_to_pages(1, 0).set_footer("&C&A, page &P of &N");
        for (row, line) in (0..).zip(lines) {
            put(sheet, (row, 0), Cell::Text(line), if row == 0 { &formats.title } else { &formats.text })?;
        }
        sheet.set_row_height(top, 32)?;
        for (place, column) in (0..).zip(columns) {
            let is_count = rows.iter().any(|row| matches!((column.cell)(row), Cell::Count(_)));
            let format = if is_count { &formats.count_heading } else { &formats.heading };
            sheet.set_column_width(place, column.width)?.write_string_with_format(
                top,
                place,
                column.heading,
                format,
            )?;
        }
        let rows = &rows[..cut.as_ref().map_or(rows.len(), |(room, _)| *room)];
        for (number, row) in (top + 1..).zip(rows) {
            // LibreOffice does not fit a row to its wrapped text by itself.
            let lines = columns.iter().map(|column| column.lines(row)).max().unwrap_or(1);
            if lines > 1 {
                sheet.set_row_height(number, 15 * lines.min(MOST_LINES) as u32 + 3)?;
            }
            for (place, column) in (0..).zip(columns) {
                let cell = (column.cell)(row);
                let format = match cell {
                    Cell::Text(_) if column.width >= WRAPPED => &formats.wrapped,
                    Cell::Text(_) | Cell::Flag(_) => &formats.text,
                    Cell::Time(_) => &formats.date,
                    _ => &formats.count,
                };
                put(sheet, (number, place), cell, format)?;
            }
        }
        let end = top + rows.len() as u32;
        sheet.autofilter(top, 0, end, last)?;
        cut.iter().try_for_each(|(_, note)| put(sheet, (end + 1, 0), Cell::Text(note), &formats.title))
    }
}

fn put(sheet: &mut Worksheet, (row, column): (u32, u16), cell: Cell<'_>, format: &Format) -> Result<()> {
    match cell {
        Cell::Null | Cell::Text("") => sheet,
        Cell::Text(text) => {
            sheet.write_string_with_format(row, column, xml_text(&text[..text.floor_char_boundary(LONGEST)]), format)?
        }
        Cell::Count(count) => sheet.write_number_with_format(row, column, count as f64, format)?,
        Cell::Real(real) => sheet.write_number_with_format(row, column, real, format)?,
        Cell::Flag(flag) => sheet.write_string_with_format(row, column, if flag { "yes" } else { "no" }, format)?,
        // Excel has no dates before 1900.
        Cell::Time(time) => match ExcelDateTime::from_timestamp(time.0 / 1_000_000) {
            Ok(date) => sheet.write_datetime_with_format(row, column, date, format)?,
            Err(_) => sheet.write_string_with_format(row, column, time.text(), format)?,
        },
    };
    Ok(())
}

struct Standing<'a> {
    model: &'a ModelRows,
    label: String,
    exporter: String,
    /// The impacts of its topics.
    impacts: Vec<Impact>,
}

impl Standing<'_> {
    fn issues(&self, impact: Impact) -> Cell<'_> {
        Cell::Count(self.impacts.iter().filter(|&&own| own == impact).count() as u64)
    }

    fn requirements(&self, outcome: &str) -> Cell<'_> {
        let rows = &self.model.requirements;
        if rows.is_empty() {
            Cell::Null
        } else {
            Cell::Count(rows.iter().filter(|row| row.outcome == outcome).count() as u64)
        }
    }
}

fn write_summary(book: &mut Book, package: &Package<'_>, notes: impl Iterator<Item = String>) -> Result<()> {
    let rows = Vec::from_iter(package.by_model().into_iter().map(|(model, label, topics)| Standing {
        exporter: model.file.exporter(),
        impacts: topics.iter().map(|topic| topic.impact).collect(),
        model,
        label,
    }));
    let columns = [
        column::<Standing<'_>>("Model", 44, |row| row.label.cell()),
        column("Impact", 11, |row| row.model.file.impact.cell()),
        column("Issues", 11, |row| Cell::Count(row.impacts.len() as u64)),
        column("Issues: file", 11, |row| row.issues(Impact::File)),
        column("Issues: element", 13, |row| row.issues(Impact::Element)),
        column("Issues: data", 11, |row| row.issues(Impact::Data)),
        column("Issues: form", 11, |row| row.issues(Impact::Form)),
        column("Elements", 14, |row| row.model.file.elements.cell()),
        column("Elements affected", 14, |row| row.model.file.elements_affected.cell()),
        column("Elements lost", 14, |row| row.model.file.elements_lost.cell()),
        column("Specifications met", 18, |row| row.requirements("pass")),
        column("Specifications not met", 18, |row| row.requirements("fail")),
        column("Exporter", 30, |row| row.exporter.cell()),
        column("Exported", 14, |row| row.model.file.exported_at.cell()),
        column("Latest", 10, |row| row.model.file.latest.cell()),
        column("Not fully checked", 40, |row| super::doubt(row.model).map_or(Cell::Null, Cell::Text)),
    ];
    let legend = "Impact is what a receiver may find. file: it does not open. element: elements are missing or misplaced. \
                  data: information is lost. form: nothing. unknown: too little was checked.";
    let lines = [package.project.to_owned(), package.headline(), package.scope.to_owned(), legend.to_owned()];
    book.sheet("Summary", &Vec::from_iter(lines.into_iter().chain(notes)), &columns, &rows)
}

struct Issue<'a> {
    number: u64,
    topic: &'a Topic<'a>,
    /// Of its elements, those in the sheet Elements.
    listed: Option<u64>,
}

fn issue_columns<'a>() -> [Column<Issue<'a>>; 13] {
    [
        column::<Issue<'_>>("Issue", 10, |row| row.number.cell()),
        column("Impact", 11, |row| row.topic.impact.cell()),
        column("Model", 40, |row| row.topic.label.cell()),
        column("What is wrong", 42, |row| Cell::Text(row.topic.title)),
        column("Who can fix it", 30, |row| row.topic.fixer.cell()),
        column("What to do", 60, |row| Cell::Text(row.topic.advice)),
        column("Findings", 13, |row| row.topic.count.cell()),
        column("Elements", 14, |row| row.topic.elements.cell()),
        column("Elements listed", 14, |row| row.listed.cell()),
        column("What was found", 60, |row| row.topic.detail.cell()),
        column("Kind", 14, |row| row.topic.kind.cell()),
        column("Cause", 30, |row| Cell::Text(row.topic.cause)),
        column("BCF topic", 42, |row| row.topic.guid.cell()),
    ]
}

/// An element of an issue. One that is in several models has no finding.
struct Element<'a> {
    issue: &'a Issue<'a>,
    global_id: Option<&'a str>,
    finding: Option<&'a FindingRow>,
}

fn element_columns<'a>() -> [Column<Element<'a>>; 13] {
    fn of<'r>(row: &'r Element<'_>, cell: fn(&'r FindingRow) -> Cell<'r>) -> Cell<'r> {
        row.finding.map_or(Cell::Null, cell)
    }
    [
        column::<Element<'_>>("Issue", 10, |row| row.issue.number.cell()),
        column("Impact", 11, |row| row.finding.map_or(&row.issue.topic.impact, |it| &it.impact).cell()),
        column("Model", 40, |row| row.issue.topic.label.cell()),
        column("What is wrong", 42, |row| Cell::Text(row.issue.topic.title)),
        column("Storey", 20, |row| of(row, |it| it.storey.cell())),
        column("Entity", 24, |row| of(row, |it| it.element_entity.cell())),
        column("Name", 32, |row| of(row, |it| it.element_name.cell())),
        column("GlobalId", 29, |row| row.global_id.map_or(Cell::Null, Cell::Text)),
        column("Tag", 16, |row| of(row, |it| it.element_tag.cell())),
        column("Type", 30, |row| of(row, |it| it.element_type.cell())),
        column("What was found", 70, |row| of(row, |it| it.message.cell())),
        column("Who can fix it", 30, |row| row.issue.topic.fixer.cell()),
        column("Line", 11, |row| of(row, |it| it.line.cell())),
    ]
}

fn elements_of<'a>(issue: &'a Issue<'a>) -> Vec<Element<'a>> {
    let named = issue.topic.findings.iter().map(|finding| Element {
        issue,
        global_id: finding.element.as_deref(),
        finding: Some(finding),
    });
    let shared = issue.topic.selection.iter().filter(|_| issue.topic.findings.is_empty());
    named.chain(shared.map(|selected| Element { issue, global_id: Some(selected.global_id), finding: None })).collect()
}

struct Requirement<'a> {
    label: &'a str,
    specification: &'a RequirementRow,
    /// A run of the first release has none.
    detail: Option<&'a RequirementDetailRow>,
}

fn requirement_columns<'a>() -> [Column<Requirement<'a>>; 9] {
    fn outcome<'r>(Requirement { specification, detail, .. }: &'r Requirement<'_>) -> Cell<'r> {
        Cell::Text(match &*specification.outcome {
            "fail" if detail.is_some_and(|detail| detail.failed == 0 && detail.passed > 0) => "met",
            "pass" => "met",
            "fail" => "not met",
            "not_applicable" => "applies to nothing",
            _ => "not checked",
        })
    }
    [
        column::<Requirement<'_>>("Model", 40, |row| Cell::Text(row.label)),
        column("Specification", 36, |row| row.specification.specification.cell()),
        column("Requirement", 50, |row| row.detail.map_or(Cell::Null, |it| it.requirement.cell())),
        column("Outcome", 18, outcome),
        column("Elements that pass", 14, |row| row.detail.map_or(&row.specification.passed, |it| &it.passed).cell()),
        column("Elements that fail", 14, |row| row.detail.map_or(&row.specification.failed, |it| &it.failed).cell()),
        column("Instructions", 50, |row| row.detail.map_or(Cell::Null, |it| it.instructions.cell())),
        column("Identifier", 14, |row| row.detail.map_or(Cell::Null, |it| it.identifier.cell())),
        column("IDS", 24, |row| row.specification.ids.cell()),
    ]
}

fn requirements_of<'a>(model: &'a ModelRows, label: &'a str) -> Vec<Requirement<'a>> {
    let rows = |(specification, details): (_, &'a [_])| {
        let details = details.iter().map(Some).chain(details.is_empty().then_some(None));
        details.map(move |detail| Requirement { label, specification, detail })
    };
    model.specifications().flat_map(rows).collect()
}

/// Rows wait in unnamed files in `scratch`.
pub fn write(file: &File, package: &Package<'_>, scratch: &Path, most_rows: u32) -> Result<()> {
    let mut book = Book::new(most_rows);
    let created = ExcelDateTime::from_timestamp(package.audited.0 / 1_000_000)?;
    let properties = DocProperties::new()
        .set_title(xml_text(package.project))
        .set_author("ifc-audit")
        .set_creation_datetime(&created);
    book.workbook.set_tempdir(scratch)?.set_properties(&properties);
    let issue =
        |(number, topic): (u64, _)| Issue { number, topic, listed: topic.elements.map(|_| topic.named() as u64) };
    let issues = Vec::from_iter((1..).zip(package.topics).map(issue));
    let elements = Vec::from_iter(issues.iter().flat_map(elements_of));
    let models = package.by_model();
    let requirements = Vec::from_iter(models.iter().flat_map(|(model, label, _)| requirements_of(model, label)));

    let sizes = [("Issues", issues.len()), ("Elements", elements.len()), ("Requirements", requirements.len())];
    let mut notes =
        Vec::from_iter(sizes.iter().filter_map(|&(name, rows)| book.cut(name, rows, 0)).map(|(_, note)| note));
    if issues.iter().any(|issue| issue.listed < issue.topic.elements) {
        notes.push(
            "Some issues have more elements than the sheet Elements lists. The sheet Issues has both counts."
                .to_owned(),
        );
    }
    write_summary(&mut book, package, notes.into_iter())?;
    book.sheet("Issues", &[], &issue_columns(), &issues)?;
    book.sheet("Elements", &[], &element_columns(), &elements)?;
    book.sheet("Requirements", &[], &requirement_columns(), &requirements)?;
    Ok(book.workbook.save_to_writer(file)?)
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Read};

    use super::*;

    fn sheet_of(rows: u64) -> String {
        let mut book = Book::new(5);
        book.sheet("Numbers", &[], &[column::<u64>("Number", 9, |row| row.cell())], &Vec::from_iter(0..rows)).unwrap();
        let (mut zip, mut xml) =
            (zip::ZipArchive::new(Cursor::new(book.workbook.save_to_buffer().unwrap())).unwrap(), String::new());
        zip.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
        xml
    }

    #[test]
    fn a_full_sheet_says_in_its_last_row_what_it_lacks() {
        let [fitting, cut] = [4, 5].map(sheet_of);
        assert_eq!([&fitting, &cut].map(|xml| xml.matches("<row ").count()), [5, 5]);
        assert!(!fitting.contains("is full") && cut.contains("the first 3 of 5 rows"));
    }
}
