//! The colours of solids and faces.

use std::collections::BTreeSet;

use express_runtime::{Instance, used_in};

use crate::Result;
use crate::ap242::view::*;
use crate::ap242::*;

/// Every colour that some items are filled with.
pub fn of_all<'m>(items: impl Iterator<Item = Instance<'m>>) -> Result<BTreeSet<String>> {
    let mut colours = BTreeSet::new();
    for styled in items.flat_map(|item| used_in!(item, StyledItem.item)) {
        for assignment in styled.styles()? {
            for style in assignment.styles()? {
                if let PresentationStyleSelectView::SurfaceStyleUsage(usage) = style
                    && let SurfaceSideStyleSelectView::SurfaceSideStyle(side) = usage.style()?
                {
                    colours.extend(fills(side)?);
                }
            }
        }
    }
    Ok(colours)
}

fn fills(side: SurfaceSideStyleView<'_>) -> Result<Vec<String>> {
    let mut colours = Vec::new();
    for element in side.styles()? {
        if let SurfaceStyleElementSelectView::SurfaceStyleFillArea(area) = element {
            for fill in area.fill_area()?.fill_styles()? {
                if let FillStyleSelectView::FillAreaStyleColour(fill) = fill {
                    colours.push(name(fill.fill_colour()?)?);
                }
            }
        }
    }
    Ok(colours)
}

fn name(colour: ColourView<'_>) -> Result<String> {
    if let Some(rgb) = colour.cast::<ColourRgb>() {
        let [red, green, blue] =
            [rgb.red()?, rgb.green()?, rgb.blue()?].map(|it| (it * 255.0).round() as u8);
        return Ok(format!("#{red:02x}{green:02x}{blue:02x}"));
    }
    match colour.cast::<DraughtingPreDefinedColour>() {
        Some(known) => Ok(known.name()?.to_owned()),
        None => Ok(colour.to_string()),
    }
}
