//! Each wrong line follows its right twin, which must compile.

use library::*;

fn reference_of_the_wrong_type(item: Id<Copy_>, member: Id<Member>, author: Id<Author>) {
    Loan::new(item, member, 1.into(), 7);
    Loan::new(item, author, 1.into(), 7); // error E0308
}

fn reference_that_a_subtype_narrows(book: Id<Book>, work: Id<Work>, author: Id<Author>) {
    SignedCopy::new("1".into(), book, Condition::Good, author);
    SignedCopy::new("1".into(), work, Condition::Good, author); // error E0308
}

fn reference_outside_a_select(author: Id<Author>, member: Id<Member>) {
    let _: Creator = author.into();
    let _: Creator = member.into(); // error E0277
}

fn abstract_entity(model: &mut Model, person: Person, party: Party) {
    Person::new("Ada".into());
    Party::new("Ada".into()); // error E0599
    let _ = Person { name: "Ada".into(), born: None };
    let _ = Party { name: "Ada".into() }; // error E0639
    model.add(person);
    model.add(party); // error E0277
}

fn upcast_of_an_id(book: Id<Book>) {
    book.upcast::<Work>();
    book.upcast::<Ebook>(); // error E0277
    book.upcast::<Periodical>(); // error E0277
}

fn upcast_of_a_view(book: view::BookView<'_>) {
    book.upcast::<Work>();
    book.upcast::<Ebook>(); // error E0277
}

fn attribute_that_a_subtype_derives(loan: Loan, overnight: OvernightLoan) {
    let _ = loan.days;
    let _ = overnight.days; // error E0609
}

fn match_on_an_extensible_type(condition: Condition, genre: Genre) {
    use {Condition::*, Genre::*};
    let (AsNew | Good | Worn | Damaged) = condition;
    let (Fiction | History | Science | PictureBook | FairyTale) = genre; // error E0005
}

fn attribute_of_another_entity(book: view::BookView<'_>) {
    express_runtime::used_in!(book, Copy_.copy_of);
    express_runtime::used_in!(book, Loan.copy_of); // error E0609
}

fn main() {}
