//! Walks from the products to their shapes, and prints a line for each.

use express_runtime::{Instance, used_in};

use crate::Result;
use crate::ap242::view::*;
use crate::ap242::*;
use crate::transform::Transform;
use crate::{brep, colour, unit};

/// Prints each product that is no part of another, with all that it is made of.
pub fn print(model: &Model) -> Result<()> {
    for definition in model.all::<ProductDefinition>() {
        let mut usages = used_in!(
            definition,
            NextAssemblyUsageOccurrence.related_product_definition
        );
        if usages.next().is_none() {
            print_product(definition, None, &[])?;
        }
    }
    Ok(())
}

/// `above` holds the products and shapes that this one lies in.
fn print_product<'m>(
    definition: ProductDefinitionView<'m>,
    placement: Option<Transform>,
    above: &[Instance<'m>],
) -> Result<()> {
    let name = definition.formation()?.of_product()?.name()?;
    let place = placement.map_or(String::new(), |it| format!(" {it}"));
    println!("{}product {name:?}{place}", indent(above));

    let path = descend(above, definition.into())?;
    for shape in shapes(definition)? {
        print_shape(shape, &path)?;
    }
    for usage in used_in!(
        definition,
        NextAssemblyUsageOccurrence.relating_product_definition
    ) {
        if let ProductDefinitionOrReferenceView::ProductDefinition(part) =
            usage.related_product_definition()?
        {
            print_product(part, placement_of(usage, part)?, &path)?;
        }
    }
    Ok(())
}

/// The representations of a product's shape. The geometry often lies in a second one, tied to the first.
fn shapes(definition: ProductDefinitionView<'_>) -> Result<Vec<RepresentationView<'_>>> {
    let mut shapes = Vec::new();
    for property in used_in!(definition, ProductDefinitionShape.definition) {
        for link in used_in!(property, ShapeDefinitionRepresentation.definition) {
            shapes.push(link.used_representation()?.upcast::<Representation>());
        }
    }
    for shape in shapes.clone() {
        for tie in shape.used_in::<ShapeRepresentationRelationship>() {
            for other in [tie.rep_1()?, tie.rep_2()?] {
                if !tie.is::<RepresentationRelationshipWithTransformation>()
                    && !shapes.contains(&other)
                {
                    shapes.push(other);
                }
            }
        }
    }
    Ok(shapes)
}

/// Where one use of a part lies in its assembly.
fn placement_of<'m>(
    usage: NextAssemblyUsageOccurrenceView<'m>,
    part: ProductDefinitionView<'m>,
) -> Result<Option<Transform>> {
    let properties = used_in!(usage, ProductDefinitionShape.definition);
    for link in properties.flat_map(|it| it.used_in::<ContextDependentShapeRepresentation>()) {
        let tie = link.representation_relation()?;
        if let Some(tie) = tie.cast::<RepresentationRelationshipWithTransformation>()
            && let TransformationView::ItemDefinedTransformation(items) =
                tie.transformation_operator()?
        {
            let mut items = [items.transform_item_1()?, items.transform_item_2()?];
            // The first item should lie in `rep_1`, but some exporters swap the two.
            let owners: Vec<_> = used_in!(items[0], Representation.items).collect();
            if owners.contains(&tie.rep_2()?) && !owners.contains(&tie.rep_1()?) {
                items.reverse();
            }
            let first = Transform::of(items[0], tie.rep_1()?)?;
            let second = Transform::of(items[1], tie.rep_2()?)?;
            // The part should be `rep_1`, but some exporters make it `rep_2`.
            let is_reversed = shapes(part)?.contains(&tie.rep_2()?);
            let (from, to) = if is_reversed {
                (second, first)
            } else {
                (first, second)
            };
            return Ok(Some(to.after(&from.inverse())));
        }
    }
    Ok(None)
}

fn print_shape<'m>(shape: RepresentationView<'m>, above: &[Instance<'m>]) -> Result<()> {
    let millimetres = unit::millimetres(shape)?;
    println!(
        "{}{} in units of {millimetres} mm",
        indent(above),
        shape.type_name()
    );

    let path = descend(above, shape.into())?;
    for item in shape.items()? {
        if let Some(mapped) = item.cast::<MappedItem>() {
            let (map, target) = (mapped.mapping_source()?, mapped.mapping_target()?);
            let source = map.mapped_representation()?;
            let origin = Transform::of(map.mapping_origin()?, source)?;
            let placement = Transform::of(target, shape)?.after(&origin.inverse());
            println!("{}mapped item {placement}", indent(&path));
            print_shape(source, &descend(&path, item.into())?)?;
        }
        let faces = brep::faces(item)?;
        if !faces.is_empty() {
            println!("{}{} {:?}", indent(&path), item.type_name(), item.name()?);
            println!("{}  surfaces: {:?}", indent(&path), brep::surfaces(&faces)?);
            let styled = faces.iter().map(|&face| face.into()).chain([item.into()]);
            println!("{}  colours: {:?}", indent(&path), colour::of_all(styled)?);
        }
    }
    Ok(())
}

/// The path one step further down. A file whose assembly contains itself would have no end.
fn descend<'m>(above: &[Instance<'m>], next: Instance<'m>) -> Result<Vec<Instance<'m>>> {
    if above.contains(&next) {
        return Err(format!("{next} is a part of itself").into());
    }
    Ok([above, &[next]].concat())
}

fn indent(above: &[Instance<'_>]) -> String {
    "  ".repeat(above.len())
}
