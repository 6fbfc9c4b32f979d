use crate::house;

fn kept(id: u64) -> (Vec<u64>, ifc_schema::runtime::Model) {
    let model = house(&[]);
    assert_eq!(model.validate(), []);
    let part = ifc_tools::extract(&model, &[model.instance(id).unwrap()]).unwrap();
    assert_eq!(part.validate(), []);
    (part.instances().map(|it| it.instance_id()).collect(), part)
}

#[test]
fn a_wall_brings_what_it_needs_and_nothing_else() {
    let (ids, part) = kept(20);
    let others = [12, 16, 21, 23, 25, 31, 51, 53, 54, 55];
    let all = house(&[]);
    let wanted = all
        .instances()
        .map(|it| it.instance_id())
        .filter(|it| !others.contains(it));
    assert_eq!(ids, wanted.collect::<Vec<_>>());
    assert!(
        part.instance(52)
            .unwrap()
            .to_string()
            .ends_with("(#20),#50);")
    );
}

#[test]
fn a_storey_brings_its_contents() {
    let (ids, _) = kept(12);
    assert_eq!(
        ids,
        [
            1, 2, 3, 4, 5, 6, 10, 12, 13, 14, 16, 21, 40, 41, 42, 50, 52, 53, 54, 55
        ]
    );
}

#[test]
fn an_instance_of_another_model_is_refused() {
    let (one, other) = (house(&[]), house(&[]));
    assert!(ifc_tools::extract(&one, &[other.instance(20).unwrap()]).is_err());
}

#[test]
fn what_is_placed_on_a_grid_needs_that_grid() {
    use ifc_schema::prelude::*;
    let mut model = house(&[(
        "#60=IFCLOCALPLACEMENT($,#61);",
        "#60=IFCGRIDPLACEMENT(#80,$);#80=IFCVIRTUALGRIDINTERSECTION((#81,#82),(0.,0.));
         #81=IFCGRIDAXIS('A',#83,.T.);#82=IFCGRIDAXIS('1',#83,.T.);#83=IFCPOLYLINE((#84,#85));
         #84=IFCCARTESIANPOINT((0.,0.));#85=IFCCARTESIANPOINT((0.,1.));#87=IFCLOCALPLACEMENT($,#61);
         #86=IFCGRID('0000000000000000000086',$,$,$,$,#87,$,(#81),(#82),$,$);",
    )]);
    assert_eq!(model.validate(), []);
    let part = ifc_tools::extract(&model, &[model.instance(20).unwrap()]).unwrap();
    assert!(part.instance(86).is_ok());
    assert_eq!(part.validate(), []);
    let refusal = model.remove_object(86).unwrap_err();
    assert_eq!(refusal.kind(), ifc_schema::ErrorKind::Referenced);
    model.remove_object(20).unwrap();
    model.remove_object(86).unwrap();
    assert_eq!(model.validate(), []);
}
