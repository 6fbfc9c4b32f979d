//! Lists where a file departs from the XSDs of mvdXML. What any version allows passes.

use foldhash::HashSet;

use crate::document::{Element, Slips};
use crate::template::Templates;

const IDENTITY: &str = "uuid name code version status author owner copyright";

/// For each element, whether it has an identity, its other attributes, and its children.
const ELEMENTS: [(&str, bool, &str, &str); 27] = [
    ("mvdXML", true, "", "DefaultSettings Templates Views"),
    ("Templates", false, "", "ConceptTemplate"),
    ("SubTemplates", false, "", "ConceptTemplate"),
    (
        "ConceptTemplate",
        true,
        "applicableSchema applicableEntity isPartial",
        "Definitions Rules SubTemplates",
    ),
    (
        "Rules",
        false,
        "",
        "AttributeRule TemplateRule TemplateRules",
    ),
    ("AttributeRules", false, "", "AttributeRule"),
    (
        "AttributeRule",
        false,
        "AttributeName RuleID Description Cardinality",
        "EntityRules Constraints",
    ),
    ("EntityRules", false, "", "EntityRule"),
    (
        "EntityRule",
        false,
        "EntityName RuleID Description Cardinality",
        "References Template AttributeRules Constraints",
    ),
    ("References", false, "IdPrefix", "Template Concept"),
    (
        "Template",
        false,
        "ref href IdPrefix applicableEntityRuleID baseTemplate",
        "",
    ),
    (
        "Constraints",
        false,
        "precision relativePrecision",
        "Constraint",
    ),
    ("Constraint", false, "Expression", "RuleMessage"),
    ("Views", false, "", "ModelView"),
    (
        "ModelView",
        true,
        "applicableSchema",
        "Definitions BaseView ExchangeRequirements Roots Views",
    ),
    ("BaseView", false, "ref href", ""),
    ("ExchangeRequirements", false, "", "ExchangeRequirement"),
    ("ExchangeRequirement", true, "applicability", "Definitions"),
    ("Roots", false, "", "ConceptRoot"),
    (
        "ConceptRoot",
        true,
        "applicableRootEntity",
        "Definitions Applicability Specializations Concepts",
    ),
    (
        "Applicability",
        false,
        "minOccurrence maxOccurrence",
        "Definitions Template TemplateRules TemplateRule RuleMessage",
    ),
    ("Concepts", false, "", "Concept"),
    ("Concept", true, "baseConcept override", CONCEPT),
    ("Requirements", false, "", "Requirement"),
    (
        "Requirement",
        false,
        "exchangeRequirement requirement applicability",
        "",
    ),
    ("TemplateRules", false, "operator Description", GROUP),
    (
        "TemplateRule",
        false,
        "Description Parameters Order Usage precision relativePrecision negation",
        "Requirements References RuleMessage Applicability",
    ),
];

pub(super) const CONCEPT: &str =
    "Definitions Template Requirements TemplateRules TemplateRule Rules SubConcepts";
pub(super) const GROUP: &str = "Applicability TemplateRules TemplateRule RuleMessage";

pub(super) fn review(root: &Element, templates: &Templates, slips: &mut Slips) {
    let (mut pending, mut uuids): (Vec<&Element>, HashSet<&str>) = (vec![root], HashSet::default());
    while let Some(element) = pending.pop() {
        let Some(&(name, has_identity, attributes, children)) =
            ELEMENTS.iter().find(|it| it.0 == element.name)
        else {
            continue;
        };
        slips.unless_among(
            element,
            &[if has_identity { IDENTITY } else { "" }, attributes],
            children,
        );
        let (id, uuid): (&str, &str) = (element.word("RuleID"), element.word("uuid"));
        let is_known = || {
            templates
                .position(&element.word("ref").to_ascii_lowercase())
                .is_some()
        };
        let mut note = |is_so: bool, message: &str| {
            if is_so {
                slips.note(element.line, format!("<{name}> {message}"));
            }
        };
        note(
            has_identity && element.attribute("name").is_none(),
            "has no name",
        );
        note(has_identity && uuid.len() != 36, "has no proper uuid");
        note(
            has_identity && !uuid.is_empty() && !uuids.insert(uuid),
            "has the uuid of another element",
        );
        note(
            id.contains(|c: char| !c.is_ascii_alphanumeric() && c != '_'),
            "has a RuleID with other characters than letters, digits and `_`",
        );
        note(
            name == "Template" && !is_known(),
            "refers to a template that the file lacks",
        );
        note(
            name == "BaseView" && !element.text.trim().is_empty(),
            "has its UUID as text, and not in `ref`",
        );
        note(
            name.ends_with('s') && element.children.is_empty(),
            "is empty",
        );
        note(
            element.attribute("Cardinality").is_some(),
            "has a `Cardinality`, which is not evaluated",
        );
        pending.extend(element.children.iter().rev());
    }
}
