//! A model that differs from others in just what a test of projects is about.

use std::fmt::Write;
use std::ops::Range;

#[derive(Clone)]
pub struct Draft {
    /// The numbers of its walls, from which their GlobalIds come. All else has the GlobalIds of one template.
    pub walls: Vec<u32>,
    /// Walls without a height, for the modeller to fix.
    pub flat: Range<u32>,
    /// Walls whose shape lists no items, for the vendor to fix.
    pub empty: Range<u32>,
    pub time_stamp: &'static str,
    pub system: String,
    pub toolkit: &'static str,
    pub schema: &'static str,
    pub is_in_millimetres: bool,
    pub building: &'static str,
    /// Names and elevations. Lengths are in metres.
    pub storeys: Vec<(&'static str, f64)>,
    pub site_x: f64,
    /// Added to the coordinates of the shapes.
    pub shift: f64,
    pub north: &'static str,
    /// A reference system and eastings.
    pub map: Option<(&'static str, f64)>,
}

pub fn draft(walls: impl IntoIterator<Item = u32>) -> Draft {
    Draft {
        walls: walls.into_iter().collect(),
        flat: 0..0,
        empty: 0..0,
        time_stamp: "2025-01-01T08:00:00",
        system: "Plumbline Software - Plumbline Architect - 12.1".to_owned(),
        toolkit: "StepKit 4.2",
        schema: "IFC4",
        is_in_millimetres: false,
        building: "Building",
        storeys: vec![("Ground", 0.0), ("First", 3.0), ("Second", 6.0)],
        site_x: 0.0,
        shift: 0.0,
        north: "0.,1.",
        map: Some(("EPSG:25832", 500_000.0)),
    }
}

pub fn wall_id(number: u32) -> String {
    format!("1{number:021}")
}

impl Draft {
    pub fn text(&self) -> String {
        let Self { time_stamp, system, toolkit, schema, building, north, .. } = self;
        let (prefix, factor) = if self.is_in_millimetres { (".MILLI.", 1000.0) } else { ("$", 1.0) };
        let id = |number: usize| format!("'0{number:021}',$");
        let mut data = format!(
            "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCDIRECTION(({north}));\
             #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,#3);#5=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);\
             #6=IFCUNITASSIGNMENT((#5));#7=IFCPROJECT({},'Project',$,$,$,$,(#4),#6);\
             #8=IFCCARTESIANPOINT(({:?},0.,0.));#9=IFCAXIS2PLACEMENT3D(#8,$,$);#10=IFCLOCALPLACEMENT($,#9);\
             #11=IFCSITE({},'Site',$,$,#10,$,$,.ELEMENT.,$,$,$,$,$);#12=IFCLOCALPLACEMENT(#10,#2);\
             #13=IFCBUILDING({},'{building}',$,$,#12,$,$,.ELEMENT.,$,$,$);#14=IFCRELAGGREGATES({},$,$,#7,(#11));\
             #15=IFCRELAGGREGATES({},$,$,#11,(#13));#16=IFCDIRECTION((0.,0.,1.));#17=IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.);\n",
            id(7),
            self.site_x * factor,
            id(11),
            id(13),
            id(14),
            id(15)
        );
        if let Some((crs, eastings)) = self.map {
            let scale = 1.0 / factor;
            _ = writeln!(
                data,
                "#18=IFCPROJECTEDCRS('{crs}',$,$,$,$,$,$);#19=IFCMAPCONVERSION(#4,#18,{eastings:?},5700000.,0.,$,$,{scale:?});"
            );
        }
        for (at, (name, elevation)) in (100..).step_by(2).zip(&self.storeys) {
            _ = write!(
                data,
                "#{at}=IFCBUILDINGSTOREY({},'{name}',$,$,#12,$,$,.ELEMENT.,{:?});",
                id(at),
                elevation * factor
            );
            _ = writeln!(data, "#{}=IFCRELAGGREGATES({},$,$,#13,(#{at}));", at + 1, id(at + 1));
        }
        let mut members = Vec::new();
        for (at, &wall) in (100..).zip(&self.walls) {
            let x = (self.shift + f64::from(wall % 7)) * factor;
            let height = if self.flat.contains(&wall) { 0.0 } else { factor };
            let items = if self.empty.contains(&wall) { String::new() } else { format!("#{at}2") };
            _ = writeln!(
                data,
                "#{at}0=IFCCARTESIANPOINT(({x:?},0.,0.));#{at}1=IFCAXIS2PLACEMENT3D(#{at}0,$,$);\
                 #{at}2=IFCEXTRUDEDAREASOLID(#17,#{at}1,#16,{height:?});#{at}3=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',({items}));\
                 #{at}4=IFCPRODUCTDEFINITIONSHAPE($,$,(#{at}3));#{at}5=IFCLOCALPLACEMENT(#12,#2);\
                 #{at}6=IFCWALL('{}',$,'Wall {wall}',$,$,#{at}5,#{at}4,$,$);",
                wall_id(wall)
            );
            members.push(format!("#{at}6"));
        }
        if !members.is_empty() {
            _ = writeln!(data, "#20=IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,({}),#100);", id(20), members.join(","));
        }
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2]'),'2;1');\n\
             FILE_NAME('model.ifc','{time_stamp}',('A'),('B'),'{toolkit}','{system}','none');\nFILE_SCHEMA(('{schema}'));\n\
             ENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }
}
