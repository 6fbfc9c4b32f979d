//! Walks a boundary representation to its surfaces.

use std::collections::BTreeMap;

use crate::Result;
use crate::ap242::view::*;
use crate::ap242::*;

/// The faces of a solid or a surface model; none for any other item.
pub fn faces(item: RepresentationItemView<'_>) -> Result<Vec<FaceView<'_>>> {
    let mut faces = Vec::new();
    if let Some(solid) = item.cast::<ManifoldSolidBrep>() {
        faces.extend(solid.outer()?.cfs_faces()?);
    }
    if let Some(solid) = item.cast::<BrepWithVoids>() {
        for void in solid.voids()? {
            faces.extend(void.closed_shell_element()?.cfs_faces()?);
        }
    }
    if let Some(model) = item.cast::<ShellBasedSurfaceModel>() {
        for shell in model.sbsm_boundary()? {
            match shell {
                ShellView::OpenShell(shell) => faces.extend(shell.cfs_faces()?),
                ShellView::ClosedShell(shell) => faces.extend(shell.cfs_faces()?),
                _ => {}
            }
        }
    }
    Ok(faces)
}

/// How many of the faces lie on each kind of surface.
pub fn surfaces(faces: &[FaceView<'_>]) -> Result<BTreeMap<String, usize>> {
    let mut counts = BTreeMap::new();
    for &face in faces {
        let face = face
            .cast::<OrientedFace>()
            .map_or(Ok(face), |it| it.face_element())?;
        if let Some(face) = face.cast::<FaceSurface>() {
            *counts.entry(kind(face.face_geometry()?)?).or_default() += 1;
        }
    }
    Ok(counts)
}

fn kind(surface: SurfaceView<'_>) -> Result<String> {
    let Some(spline) = surface.cast::<BSplineSurface>() else {
        return Ok(surface.type_name().into_owned());
    };
    let mut kind = format!(
        "B-spline of degree {} by {}",
        spline.u_degree()?,
        spline.v_degree()?
    );
    for subtype in spline.subtypes() {
        if let BSplineSurfaceSubtype::RationalBSplineSurface(rational) = subtype {
            kind += &format!(
                ", rational with {} weights",
                rational.weights_data()?.flatten().count()
            );
        }
    }
    Ok(kind)
}
