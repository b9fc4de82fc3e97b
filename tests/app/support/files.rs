//! Helpers for uploads and downloads.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use image::{ImageFormat, Rgb, RgbImage};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Browser, Form, Key, Page};

pub const IMPORT: &str = "/dashboard/customers/import";
pub const BRAND: &str = "/dashboard/settings/brand";
pub const EVERYTHING: &str = "/dashboard/reports/exports/workspace.zip";
const MULTIPART: (&str, &str) = ("content-type", "multipart/form-data; boundary=a-line-in-no-file");

fn multipart(fields: &[(String, String)], field: &str, file: &[u8]) -> Vec<u8> {
    let start = |name: &str| format!("--a-line-in-no-file\r\nContent-Disposition: form-data; name=\"{name}\"");
    let fields: String = fields.iter().map(|(name, value)| format!("{}\r\n\r\n{value}\r\n", start(name))).collect();
    let head = format!("{fields}{}; filename=\"upload\"\r\n\r\n", start(field));
    [head.as_bytes(), file, b"\r\n--a-line-in-no-file--\r\n"].concat()
}

impl Browser {
    pub fn send_file(&self, form: &Form, field: &str, file: &[u8]) -> Page {
        self.request("POST", &form.action, &[MULTIPART], multipart(&form.fields, field, file))
    }

    pub fn upload(&self, action: &str, field: &str, file: impl AsRef<[u8]>) -> Page {
        self.send_file(&self.form(action, &[]), field, file.as_ref())
    }

    #[track_caller]
    pub fn preview(&self, file: impl AsRef<[u8]>) -> Page {
        self.follow(self.upload(IMPORT, "file", file).is(303))
    }

    /// Confirms it as it is shown, and returns its page once the job has run.
    #[track_caller]
    pub fn confirm_import(&self, preview: &Page) -> Page {
        self.submit(preview, &format!("{}/confirm", preview.path), &[]);
        self.app.run_jobs();
        self.get(&preview.path)
    }

    #[track_caller]
    pub fn import(&self, file: impl AsRef<[u8]>) -> Page {
        self.confirm_import(&self.preview(file))
    }
}

impl Key {
    pub fn upload(&self, file: &[u8]) -> Page {
        self.send("POST /uploads/image", &[MULTIPART], multipart(&[], "file", file))
    }
}

pub fn picture(format: ImageFormat, width: u32, height: u32) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    RgbImage::from_pixel(width, height, Rgb([200, 30, 30])).write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn logo() -> Vec<u8> {
    picture(ImageFormat::Png, 40, 20)
}

pub fn zip(files: &[(String, String)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn unzip(archive: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(archive)).unwrap();
    let count = archive.len();
    let read = |index| {
        let mut file = archive.by_index(index).unwrap();
        let mut content = Vec::new();
        file.read_to_end(&mut content).unwrap();
        (String::from_utf8(file.name_raw().to_vec()).unwrap(), content)
    };
    (0..count).map(read).collect()
}

/// A minimal XLSX file, after ECMA-376. A cell that starts with `#` is a number.
pub fn workbook(sheets: &[(&str, &[[&str; 4]])]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut files = Vec::new();
    let mut names = String::new();
    let mut relations = String::new();
    for (id, (name, rows)) in (1..).zip(sheets) {
        names += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relations +=
            &format!(r#"<Relationship Id="r{id}" Type="{RELATION}/worksheet" Target="worksheets/sheet{id}.xml"/>"#);
        let cell = |cell: &str| match cell.strip_prefix('#') {
            Some(number) => format!("<c><v>{number}</v></c>"),
            None => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
        };
        let rows: String = rows.iter().map(|row| format!("<row>{}</row>", row.map(cell).concat())).collect();
        files.push((
            format!("xl/worksheets/sheet{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let workbook = format!(r#"<Relationship Id="r" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/>"#);
    files.extend([
        ("_rels/.rels".into(), format!("<Relationships>{workbook}</Relationships>")),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{names}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}</Relationships>")),
    ]);
    zip(&files)
}
