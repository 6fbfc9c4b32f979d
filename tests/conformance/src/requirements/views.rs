//! The published model views run, and so do the concept tables of BPie2013.

use anyhow::{Result, ensure};
use ifc_schema::runtime::Model;
use ifc_tools::{Report, Requirement, Requirements, Status};

use super::HOUSE;
use crate::Data;
use crate::tools::{files, open};

const BPIE: &str = "models/real/bpie-templates-ifc4.ifc";

pub fn published(data: &Data) -> Result<String> {
    let models: Vec<Model> = [HOUSE, BPIE, "models/real/openhouse-ifc4.ifc"]
        .iter()
        .map(|it| open(&data.path(it)?))
        .collect::<Result<_>>()?;
    let mut figures: Vec<String> = Vec::new();
    for path in files(data, "mvdxml", "mvdxml")? {
        let file: Requirements = Requirements::open(&path)?;
        let reports: Vec<Report> = models
            .iter()
            .map(|it| file.verify(it, None))
            .collect::<Result<_, _>>()?;
        if path.parent().is_some_and(|it| it.ends_with("views")) {
            let applied = || {
                reports
                    .iter()
                    .flat_map(|it| &it.requirements)
                    .filter(|it| it.applicable > 0)
            };
            let [passed, failed, unevaluated] = [Status::Pass, Status::Fail, Status::Unevaluated]
                .map(|status| applied().filter(|it| it.status == status).count());
            ensure!(
                passed > 0 && failed > 0 && unevaluated * 10 < passed + failed,
                "{}: {passed} pass, {failed} fail, {unevaluated} unevaluated",
                path.display()
            );
            figures.push(format!(
                "{} {passed}/{failed}/{unevaluated}",
                path.file_stem().unwrap_or_default().display()
            ));
        }
    }
    Ok(format!(
        "concepts that pass, fail and are unevaluated: {}",
        figures.join(", ")
    ))
}

/// For each template, its name and the attributes and entities on its one way. The last attribute is `X`.
const TEMPLATES: [(&str, &str); 6] = [
    ("Identity", "Name"),
    (
        "Spatial Decomposition",
        "IsDecomposedBy IfcRelAggregates RelatedObjects",
    ),
    (
        "Spatial Composition",
        "Decomposes IfcRelAggregates RelatingObject",
    ),
    (
        "Project Declaration",
        "Declares IfcRelDeclares RelatedDefinitions",
    ),
    (
        "Object Typing",
        "IsTypedBy IfcRelDefinesByType RelatingType",
    ),
    (
        "Properties for Occurrences",
        "IsDefinedBy IfcRelDefinesByProperties RelatingPropertyDefinition IfcPropertySet Name",
    ),
];

/// How many pass, and how many a concept applies to.
type Counts = (usize, usize);

/// The view's tables: an entity, a template, and values of which it must have one. Then the counts in
/// the BPie model and in the house, which are model-labelled.
const TABLES: [(&str, &str, &str, [Counts; 2]); 12] = [
    (
        "IfcProject",
        "Spatial Decomposition",
        "IfcSite IfcBuilding",
        [(0, 1), (1, 1)],
    ),
    (
        "IfcProject",
        "Project Declaration",
        "IfcOccupant IfcSystem IfcZone IfcWorkCalendar IfcSpace IfcSpaceType",
        [(0, 1), (0, 1)],
    ),
    ("IfcProject", "Identity", "", [(1, 1), (1, 1)]),
    (
        "IfcSite",
        "Properties for Occurrences",
        "Pset_SiteCommon",
        [(0, 0), (1, 1)],
    ),
    ("IfcBuilding", "Identity", "", [(0, 0), (1, 1)]),
    (
        "IfcBuilding",
        "Properties for Occurrences",
        "Pset_BuildingCommon",
        [(0, 0), (1, 1)],
    ),
    (
        "IfcBuildingStorey",
        "Spatial Decomposition",
        "IfcSpace",
        [(0, 0), (2, 2)],
    ),
    (
        "IfcBuildingStorey",
        "Properties for Occurrences",
        "Pset_BuildingStoreyCommon",
        [(0, 0), (0, 2)],
    ),
    (
        "IfcSpace",
        "Spatial Composition",
        "IfcBuildingStorey IfcSite IfcSpace",
        [(0, 0), (7, 7)],
    ),
    (
        "IfcSpace",
        "Object Typing",
        "IfcSpaceType",
        [(0, 0), (7, 7)],
    ),
    (
        "IfcSpace",
        "Properties for Occurrences",
        "Pset_SpaceCommon Pset_SpaceOccupancyRequirements",
        [(0, 0), (7, 7)],
    ),
    (
        "IfcZone",
        "Properties for Occurrences",
        "Pset_ZoneCommon",
        [(0, 0), (0, 0)],
    ),
];

fn steps(way: &[&str]) -> String {
    match way {
        [attribute, entity, rest @ ..] => format!(
            "<AttributeRule AttributeName='{attribute}'><EntityRules><EntityRule EntityName='{entity}'>
             <AttributeRules>{}</AttributeRules></EntityRule></EntityRules></AttributeRule>",
            steps(rest)
        ),
        _ => format!("<AttributeRule AttributeName='{}' RuleID='X'/>", way.concat()),
    }
}

pub fn bpie(data: &Data) -> Result<String> {
    let template = |(name, way): (&str, &str)| {
        format!(
            "<ConceptTemplate uuid='{name}' name='{name}'><Rules>{}</Rules></ConceptTemplate>",
            steps(&Vec::from_iter(way.split(' ')))
        )
    };
    let root = |(entity, template, values, _): (&str, &str, &str, _)| {
        let rules: String = values
            .split_whitespace()
            .map(|it| format!("<TemplateRule Parameters='X={it};'/>"))
            .collect();
        format!(
            "<ConceptRoot applicableRootEntity='{entity}'><Concepts><Concept name='{template}'><Template ref='{template}'/>
             <TemplateRules operator='or'>{rules}</TemplateRules></Concept></Concepts></ConceptRoot>"
        )
    };
    let view: Requirements = Requirements::from_bytes(format!(
        "<mvdXML><Templates>{}</Templates><Views><ModelView><Roots>{}</Roots></ModelView></Views></mvdXML>",
        TEMPLATES.map(template).concat(),
        TABLES.map(root).concat()
    ))?;
    for (index, path) in [BPIE, HOUSE].into_iter().enumerate() {
        let found: Vec<Requirement> = view.verify(&open(&data.path(path)?)?, None)?.requirements;
        let counts: Vec<(usize, usize)> =
            found.iter().map(|it| (it.passed, it.applicable)).collect();
        ensure!(
            counts == TABLES.map(|it| it.3[index]),
            "{path} gives {counts:?}"
        );
    }
    Ok(format!("{} concepts give their counts", TABLES.len()))
}
