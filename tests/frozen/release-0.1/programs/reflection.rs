//! `Dictionary` and all of `reflect`, under the runtime's paths, whichever crate defines them.
//!
//! cargo-semver-checks cannot follow a re-export into another crate, so this names every method,
//! variant and trait, with the types and lifetimes that a caller can rely on.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use express_codegen::Sources;
use express_runtime::reflect::{self, AttributeDef, EntityDef, TypeDef, TypeKind};
use express_runtime::{Dictionary, Instance, Model, ReadOptions, Source, Value};

fn library() -> Dictionary {
    let result: Result<Dictionary, express_codegen::Error> =
        express_codegen::dictionary(&["schemas/library.exp"]);
    result.unwrap()
}

fn entity_names<'d>(entities: impl Iterator<Item = EntityDef<'d>>) -> Vec<&'d str> {
    entities.map(EntityDef::name).collect()
}

fn attribute_names<'d>(attributes: impl Iterator<Item = AttributeDef<'d>>) -> Vec<&'d str> {
    attributes.map(AttributeDef::name).collect()
}

const _: () = {
    const fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn is_copy<T: Copy>() {}
    const fn is_eq<T: Eq>() {}
    const fn is_owned<T: 'static>() {}

    is_plain::<Dictionary>();
    is_owned::<Dictionary>();
    is_plain::<EntityDef<'_>>();
    is_copy::<EntityDef<'_>>();
    is_eq::<EntityDef<'_>>();
    is_plain::<AttributeDef<'_>>();
    is_copy::<AttributeDef<'_>>();
    is_plain::<TypeDef<'_>>();
    is_copy::<TypeDef<'_>>();
    is_plain::<TypeKind<'_>>();
    is_eq::<TypeKind<'_>>();
};

type Definitions<'d> = (EntityDef<'d>, AttributeDef<'d>, TypeDef<'d>, TypeKind<'d>);

#[allow(dead_code)]
fn lifetimes_shorten<'long: 'short, 'short>(all: Definitions<'long>) -> Definitions<'short> {
    all
}

#[allow(dead_code)]
fn iterators_cross_threads<'d>(
    dictionary: &'d Dictionary,
    entity: EntityDef<'d>,
) -> impl Send + Sync + Unpin {
    (
        (dictionary.entities(), dictionary.defined_types()),
        (entity.supertypes(), entity.subtypes()),
        (
            entity.attributes(),
            entity.derived_attributes(),
            entity.inverse_attributes(),
        ),
    )
}

#[test]
fn a_dictionary_finds_declarations() {
    let dictionary: Dictionary = library();
    let name: &str = Dictionary::name(&dictionary);
    assert_eq!(name, "library");
    assert!(format!("{dictionary:?}").contains("library"));

    // A result borrows the dictionary, and not the name.
    let book: Option<reflect::EntityDef<'_>> =
        Dictionary::entity(&dictionary, &String::from("BOOK"));
    let isbn: Option<reflect::TypeDef<'_>> =
        Dictionary::defined_type(&dictionary, &String::from("ISBN"));
    assert_eq!(book.map(EntityDef::name), Some("book"));
    assert_eq!(isbn.map(TypeDef::name), Some("isbn"));
    assert!(dictionary.entity("isbn").is_none() && dictionary.defined_type("book").is_none());
    assert_eq!(entity_names(Dictionary::entities(&dictionary)).len(), 16);
    let types: Vec<TypeDef<'_>> = Dictionary::defined_types(&dictionary).collect();
    assert_eq!(types.len(), 15);

    assert_eq!(dictionary.clone().entity("book"), book);
    assert_ne!(dictionary.entity("work"), book);
    assert_ne!(library().entity("book"), book);
}

#[test]
fn an_entity_has_relatives_and_attributes() {
    let dictionary = library();
    let entity = |name: &str| dictionary.entity(name).unwrap();
    assert!(EntityDef::is_abstract(entity("party")) && !entity("book").is_abstract());
    assert_eq!(
        entity_names(EntityDef::supertypes(entity("ebook"))),
        ["book", "digital_resource"]
    );
    assert_eq!(
        entity_names(EntityDef::subtypes(entity("person"))),
        ["author", "member"]
    );
    assert!(EntityDef::is_subtype_of(entity("ebook"), entity("work")));
    assert!(!entity("work").is_subtype_of(entity("ebook")));
    assert!(!entity("ebook").is_subtype_of(library().entity("work").unwrap()));
    assert_eq!(
        attribute_names(EntityDef::attributes(entity("note"))),
        ["about", "topic", "content"]
    );
    assert!(attribute_names(EntityDef::derived_attributes(entity("loan"))).contains(&"fine"));
    assert_eq!(
        attribute_names(EntityDef::inverse_attributes(entity("author"))),
        ["works"]
    );
    let title: Option<AttributeDef<'_>> =
        EntityDef::attribute(entity("book"), &String::from("TITLE"));
    assert_eq!(title.map(AttributeDef::name), Some("title"));
    assert!(entity("book").attribute("colour").is_none());
    assert!(format!("{:?}", entity("book")).contains("book"));
}

#[test]
fn an_attribute_describes_itself() {
    let dictionary = library();
    let attribute =
        |entity: &str, name: &str| dictionary.entity(entity).unwrap().attribute(name).unwrap();
    let title = attribute("book", "title");
    let declared_in: EntityDef<'_> = AttributeDef::declared_in(title);
    assert_eq!(declared_in.name(), "work");
    assert!(AttributeDef::is_optional(attribute("loan", "returned")) && !title.is_optional());
    assert!(AttributeDef::is_derived(attribute("loan", "fine")) && !title.is_derived());
    let forward: Option<AttributeDef<'_>> = AttributeDef::inverse_of(attribute("author", "works"));
    assert_eq!(forward.map(AttributeDef::name), Some("creators"));
    assert!(title.inverse_of().is_none());
    let text: String = AttributeDef::express_type(title);
    assert_eq!(text, "label");
    assert!(format!("{title:?}").contains("title"));
}

#[test]
fn a_type_has_a_kind() {
    let dictionary = library();
    let kind =
        |name: &str| -> TypeKind<'_> { TypeDef::kind(dictionary.defined_type(name).unwrap()) };
    assert_eq!(
        kind("positive_length"),
        TypeKind::Defined(String::from("length_measure"))
    );
    assert_eq!(
        kind("condition"),
        TypeKind::Enumeration(vec!["as_new", "good", "worn", "damaged"])
    );
    assert_eq!(
        kind("creator"),
        TypeKind::Select(vec!["author", "organization"])
    );
    assert!(format!("{:?}", dictionary.defined_type("isbn").unwrap()).contains("isbn"));
}

#[test]
fn the_generator_gives_the_dictionary_that_a_model_takes() {
    let lower: fn(&express_parser::schema::Unit) -> Dictionary = express_codegen::lower;
    let sources = Sources::from_paths(&["schemas/library.exp"]).unwrap();
    for dictionary in [library(), lower(&express_parser::check(&sources).unwrap())] {
        let source = Source::open("models/library.stp", &ReadOptions::new()).unwrap();
        let model = Model::from_source(source, &dictionary).unwrap();
        assert_eq!((model.len(), model.validate()), (19, vec![]));
        assert!(Model::new(&dictionary).is_empty());

        let own: &Dictionary = model.dictionary();
        let book: Instance<'_> = model.instance(10).unwrap();
        assert_eq!(own.entity("book"), dictionary.entity("book"));
        assert!(entity_names(book.entities()).contains(&"book"));
        let (first, _): (AttributeDef<'_>, Value) = book.explicit_values().next().unwrap();
        assert_eq!(first.name(), "title");
    }
}

#[test]
fn generated_code_gives_the_same_types() {
    let dictionary: &'static ifc_schema::runtime::Dictionary = ifc_schema::ifc4::Model::schema();
    let dictionary: &'static Dictionary = dictionary;
    let wall: ifc_schema::runtime::reflect::EntityDef<'static> =
        dictionary.entity("IFCWALL").unwrap();
    assert_eq!(EntityDef::name(wall), "IfcWall");
}
