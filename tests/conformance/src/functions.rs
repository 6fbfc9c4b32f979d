//! The FUNCTIONs of each release, called from Rust.

use anyhow::{Context, Result, ensure};

pub fn check() -> Result<String> {
    macro_rules! release {
        ($module:ident, $real:expr) => {{
            use ifc_schema::$module::view::IfcDirectionView;
            use ifc_schema::$module::{IfcDirection, Model, functions};

            let mut model = Model::new();
            let [x, y, tilted] = [[2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 5.0, 5.0]]
                .map(|ratios| model.add(IfcDirection::new(Vec::from_iter(ratios.map($real)))));
            let ratios = |direction: IfcDirectionView<'_>| Vec::from_iter(direction.direction_ratios().into_iter().flatten());

            // The function normalises its arguments first.
            let product = functions::ifc_cross_product(&model, model.get(x)?, model.get(y)?)?.context("no product")?;
            ensure!(ratios(product.orientation()?) == [0.0, 0.0, 1.0] && product.magnitude()? == 1.0, "x × y is {product}");

            // With z along x, the new x is the part of the reference direction that is square to it.
            let axes = functions::ifc_build_axes(&model, model.get(x)?, model.get(tilted)?)?.context("no axes")?;
            let (found, half) = (Vec::from_iter(axes.flat_map(ratios)), 0.5_f64.sqrt());
            let expected = [0.0, half, half, 0.0, -half, half, 1.0, 0.0, 0.0];
            ensure!(found.len() == 9 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "the axes are {found:?}");

            let usual = functions::ifc_build_axes(&model, None, None)?.context("no axes")?;
            ensure!(Vec::from_iter(usual.flat_map(ratios)) == [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        }};
    }
    release!(ifc2x3, std::convert::identity);
    release!(ifc4, Into::into);
    release!(ifc4x3, Into::into);
    Ok(String::new())
}
