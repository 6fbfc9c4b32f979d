//! Styles: behind an assignment in IFC2X3, and given directly from IFC4 on.

use std::collections::HashMap;

use express_host::sort;
use express_runtime::convert::ChangeKind::{Moved, Replaced};
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::write::{Write, item, links};

pub(super) fn flat_styles(step: &mut Step<'_>) {
    for assignment in step
        .all("IfcPresentationStyleAssignment")
        .into_iter()
        .filter(|it| it.attribute("Styles").is_ok())
    {
        // What is no reference is the style NULL, which says nothing.
        step.mark_taken(assignment, "Styles");
        step.substitute(assignment, links(assignment.many("Styles")));
        step.tell(Replaced, assignment, " gave way to its styles");
    }
}

pub(super) fn assigned_styles(step: &mut Step<'_>) {
    let mut made: HashMap<Vec<Instance<'_>>, Value> = HashMap::new();
    for styled in step.all("IfcStyledItem") {
        let given = styled.many("Styles");
        let is_assignment = |it: &Instance<'_>| it.is_a("IfcPresentationStyleAssignment");
        if given.is_empty() || matches!(&given[..], [only] if is_assignment(only)) {
            continue;
        }
        let styles = given.into_iter().flat_map(|it| {
            if is_assignment(&it) {
                it.many("Styles")
            } else {
                vec![it]
            }
        });
        let mut styles: Vec<Instance<'_>> = styles.collect();
        sort::by_key(&mut styles, Instance::instance_id);
        styles.dedup();
        let assign = |styles: &Vec<Instance<'_>>| {
            step.make(
                "IfcPresentationStyleAssignment",
                &[("Styles", &links(styles.iter().copied()))],
            )
        };
        let assignment = made.entry(styles).or_insert_with_key(assign).clone();
        step.set(styled, "Styles", [assignment]);
        step.tell(
            Replaced,
            styled,
            ".Styles are now behind an IfcPresentationStyleAssignment",
        );
    }
    // In IFC2X3, only a rendering has a transparency.
    for shading in step
        .all("IfcSurfaceStyleShading")
        .into_iter()
        .filter(|it| !it.is_a("IfcSurfaceStyleRendering"))
    {
        if shading.number("Transparency").is_some() {
            step.retype(shading, "IfcSurfaceStyleRendering");
            step.set(shading, "ReflectanceMethod", item("NOTDEFINED"));
        }
    }
    for hatching in step.all("IfcFillAreaStyleHatching") {
        if let Some(vector) = hatching.one("StartOfNextHatchLine") {
            let factor = step.make(
                "IfcOneDirectionRepeatFactor",
                &[("RepeatFactor", &vector.link())],
            );
            step.set(hatching, "StartOfNextHatchLine", factor);
            step.tell(
                Replaced,
                hatching,
                ".StartOfNextHatchLine became a repeat factor",
            );
        }
    }
}

/// Instances of IFC2X3 that only wrap others.
pub(super) fn repeat_factors(step: &mut Step<'_>) {
    let wrappers: [(&str, &[&str]); 3] = [
        ("IfcAnnotationSurface", &["Item"]),
        ("IfcFillAreaStyleTileSymbolWithStyle", &["Symbol"]),
        (
            "IfcOneDirectionRepeatFactor",
            &["RepeatFactor", "SecondRepeatFactor"],
        ),
    ];
    for (entity, attributes) in wrappers {
        for wrapper in step.all(entity) {
            attributes
                .iter()
                .for_each(|name| step.mark_taken(wrapper, name));
            step.substitute(
                wrapper,
                links(attributes.iter().filter_map(|name| wrapper.one(name))),
            );
            step.tell(Replaced, wrapper, " gave way to what it held");
        }
    }
}

/// Texture coordinates name their textures and their face from IFC4 on. IFC2X3 tells those through
/// the annotated surface.
pub(super) fn texture_maps(step: &mut Step<'_>) {
    for coordinates in step.all("IfcTextureCoordinate") {
        let Some(surface) = coordinates.many("AnnotatedSurface").first().copied() else {
            continue;
        };
        let styles = surface
            .many("StyledByItem")
            .into_iter()
            .flat_map(|it| it.many("Styles"))
            .flat_map(|it| it.many("Styles"));
        let textures = links(
            styles
                .flat_map(|it| it.many("Styles"))
                .flat_map(|it| it.many("Textures")),
        );
        if textures.is_empty() {
            continue;
        }
        step.mark_taken(surface, "TextureCoordinates");
        step.set(coordinates, "Maps", textures);
        step.tell(Moved, coordinates, " names the textures of its surface");
        if let ([map], Some(face)) = (
            &coordinates.many("TextureMaps")[..],
            surface.one("Item").filter(|it| it.is_a("IfcFace")),
        ) {
            step.mark_taken(coordinates, "TextureMaps");
            step.set(coordinates, "Vertices", map.value("TextureVertices"));
            step.set(coordinates, "MappedTo", face.link());
            step.dissolve(*map);
            step.tell(Replaced, *map, " became the Vertices of its texture map");
        }
    }
}
