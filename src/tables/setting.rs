//! The rows that say where a model lies and what it holds, by which the models of a project are compared.

use super::table;

/// Characters of a GlobalId.
pub const ID_LENGTH: usize = 22;

/// Whether `text` has the length and the characters of a GlobalId.
pub fn is_global_id(text: &[u8]) -> bool {
    text.len() == ID_LENGTH && text.iter().all(|byte| byte.is_ascii_alphanumeric() | matches!(byte, b'_' | b'$'))
}

/// A name without what people do not mean as a difference: letter case and blanks.
pub fn comparable(name: &str) -> String {
    name.split_whitespace().collect::<String>().to_lowercase()
}

/// The EPSG codes in the name of a reference system, however it is spelt. A second one is for heights.
pub fn epsg_codes(name: &str) -> Vec<&str> {
    let coded = &name[name.to_ascii_lowercase().find("epsg").unwrap_or(0)..];
    let words = crate::header::words(coded).filter(|word| !word.eq_ignore_ascii_case("epsg"));
    // Words after the codes are their name, which may hold a year.
    words.take_while(|word| word.bytes().all(|byte| byte.is_ascii_digit())).filter(|number| number.len() > 3).collect()
}

table! {
    /// One row for each model and storey, from `schema` depth on, by building and elevation.
    "storeys" => StoreyRow {} added {
        /// The storey's name, or else its long name.
        name: Option<String>,
        /// Metres above the building's zero: its `Elevation`, or else the height of its placement.
        elevation: Option<f64>,
        /// Elements on it, with their parts.
        elements: u64,
        /// Its GlobalId.
        global_id: Option<String>,
        /// The name of its building. Empty if that is a placeholder, such as `Default Building`.
        building: Option<String>,
        /// That building's place among those of the model, from 1.
        building_number: Option<u64>,
    }
}

table! {
    /// One row for each model that was read whole at `schema` depth or beyond. Lengths are in metres, and angles in
    /// degrees anticlockwise.
    #[derive(Default)]
    "placements" => PlacementRow {} added {
        /// The origin of the site that holds the first building, in the model's world.
        site_x: Option<f64>,
        /// The same for y.
        site_y: Option<f64>,
        /// The same for z.
        site_z: Option<f64>,
        /// From the world's x axis to the site's.
        site_rotation: Option<f64>,
        /// From the world's y axis to true north. It is 0 if the model does not say.
        true_north: Option<f64>,
        /// The world's origin on the map: from `IfcMapConversion`, or from the property set `ePSet_MapConversion`.
        eastings: Option<f64>,
        /// The same for northings.
        northings: Option<f64>,
        /// The same for the height.
        height: Option<f64>,
        /// From east to the world's x axis.
        map_rotation: Option<f64>,
        /// The map's scale, without the part that only converts units.
        map_scale: Option<f64>,
        /// A box around a sample of the elements' points, in the model's world. The model reaches somewhat further.
        min_x: Option<f64>,
        /// The same for y.
        min_y: Option<f64>,
        /// The same for z.
        min_z: Option<f64>,
        /// The opposite corner.
        max_x: Option<f64>,
        /// The same for y.
        max_y: Option<f64>,
        /// The same for z.
        max_z: Option<f64>,
    }
}

table! {
    /// The GlobalIds by which revisions and shared elements are found, from `schema` depth on. A model has a row for
    /// each thousand.
    "global_ids" => GlobalIdsRow {} added {
        /// Sorted, with a blank between them.
        global_ids: String,
    }
}

impl GlobalIdsRow {
    /// A spreadsheet's cell holds that many.
    pub const MOST: usize = 1000;

    pub fn ids(&self) -> impl Iterator<Item = &[u8; ID_LENGTH]> {
        self.global_ids.as_bytes().chunks(ID_LENGTH + 1).filter_map(|id| id.first_chunk())
    }
}
