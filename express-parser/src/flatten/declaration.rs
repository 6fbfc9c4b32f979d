//! The text of one declaration in the long form.

use std::collections::BTreeSet;

use express_host::sort;

use super::{Edit, Writer};
use crate::Span;
use crate::schema::layout::Reference;
use crate::schema::{
    AttributeId, Declaration, Entity, Enumeration, Item, Select, SubtypeConstraint, SupertypeExpr,
    Type, TypeId, Underlying, Unit,
};
use crate::syntax::token::{Kind, Token};

impl Writer<'_> {
    pub(super) fn declaration(&self, declaration: Declaration, extent: Span) -> String {
        let unit: &Unit = self.unit;
        let (lexed, first) = self.tokens_at(extent);
        let tokens: &[Token] = &lexed.tokens[first..];
        let tokens: &[Token] = &tokens[..tokens.partition_point(|it| it.span.end <= extent.end)];
        let name: &str = self.names.of(declaration);
        let mut edits: Vec<Edit> = vec![(unit.span_of(declaration), name.to_owned())];
        match declaration {
            Declaration::Entity(id) => self.entity(&unit[id], tokens, &mut edits),
            Declaration::Type(id) => self.defined_type(id, tokens, &mut edits),
            Declaration::Constraint(id) => edits.push((extent, self.constraint(name, &unit[id]))),
            _ => {}
        }
        let references = unit.layout.references_in(extent).iter();
        let renamed: Vec<Edit> = references
            .filter_map(|it| self.renamed(it, tokens))
            .collect();
        edits.extend(self.variables_in_the_way(&renamed, extent, tokens));
        edits.extend(renamed);
        edits.extend(self.type_strings(lexed, tokens));
        let replacements = unit.layout.replacements.iter();
        for &(span, text) in replacements.filter(|it| extent.contains(it.0)) {
            let former: String = unit.span_text(span);
            let is_quotable: bool = !former.contains("(*") && !former.contains("*)");
            edits.push(match text {
                "?" if is_quotable => (span, format!("? (* {former} *)")),
                _ => (span, text.to_owned()),
            });
        }
        // Of edits that nest, the outermost counts.
        sort::by_key(&mut edits, |(span, _)| {
            (span.start, span.len() > 0, u32::MAX - span.end)
        });
        let (mut text, mut rest): (String, Span) = (String::new(), extent);
        for (span, new) in edits {
            if span.start >= rest.start {
                text += lexed.slice(rest.first((span.start - rest.start) as usize));
                text += &new;
                rest.start = span.end;
            }
        }
        self.with_remarks(extent, &(text + lexed.slice(rest)))
    }

    fn renamed(&self, reference: &Reference, tokens: &[Token]) -> Option<Edit> {
        let (unit, name): (&Unit, &str) = (self.unit, self.names.of(reference.target));
        if reference.span.len() > 0 {
            let is_same: bool = unit
                .sources
                .slice(reference.span)
                .eq_ignore_ascii_case(name);
            return (!is_same).then(|| (reference.span, name.to_owned()));
        }
        // A constant or a function from another schema would hide a bare item.
        let at: usize = tokens.partition_point(|it| it.span.start < reference.span.start);
        let item: &str = unit.sources.slice(tokens[at].span);
        let is_hidden: bool = tokens[at - 1].kind != Kind::Dot
            && unit.find(item).is_some_and(|it| it.named().is_none());
        is_hidden.then(|| (tokens[at].span, format!("{name}.{item}")))
    }

    /// Renames each variable that would hide the new name of something that its declaration uses.
    fn variables_in_the_way(&self, renamed: &[Edit], extent: Span, tokens: &[Token]) -> Vec<Edit> {
        let unit: &Unit = self.unit;
        let references: &[Reference] = unit.layout.references_in(extent);
        let spells =
            |token: &Token, name: &str| unit.sources.slice(token.span).eq_ignore_ascii_case(name);
        let mut edits: Vec<Edit> = Vec::new();
        for name in BTreeSet::from_iter(renamed.iter().map(|(_, name)| name)) {
            let mut own = unit.variables().filter(|(_, it)| extent.contains(it.span));
            if !own.any(|(_, it)| it.name.eq_ignore_ascii_case(name)) {
                continue;
            }
            let mut free: String = format!("{name}_");
            while unit.find(&free).is_some() || tokens.iter().any(|it| spells(it, &free)) {
                free.push('_');
            }
            let is_variable = |pair: &&[Token]| {
                spells(&pair[1], name)
                    && pair[0].kind != Kind::Dot
                    && references
                        .iter()
                        .all(|it| it.span.start != pair[1].span.start)
            };
            edits.extend(
                tokens
                    .windows(2)
                    .filter(is_variable)
                    .map(|it| (it[1].span, free.clone())),
            );
        }
        edits
    }

    fn entity(&self, entity: &Entity, tokens: &[Token], edits: &mut Vec<Edit>) {
        // `ENTITY name`, and then what it says of its subtypes.
        let is_past = |it: &Token| matches!(it.kind, Kind::Subtype | Kind::Semicolon);
        let clause: &[Token] = tokens[2..].split(is_past).next().unwrap_or_default();
        if let Some(of) = clause.iter().position(|it| it.kind == Kind::Of) {
            let (is_abstract, last) = (clause[0].kind == Kind::Abstract, clause[clause.len() - 1]);
            edits.push(match &entity.supertype_of {
                Some(expr) => (
                    clause[of].span.to(last.span),
                    format!("OF ({})", self.subtypes(expr)),
                ),
                None if is_abstract => (clause[of].span.to(last.span), String::new()),
                None => (clause[0].span.to(last.span), String::new()),
            });
        }
        let has_inverse =
            |&id: &AttributeId| self.unit.layout.inverse_at(self.unit[id].span).is_some();
        if !entity.attributes.iter().any(has_inverse) {
            let keyword = tokens.iter().find(|it| it.kind == Kind::Inverse);
            edits.extend(keyword.map(|it| (it.span, String::new())));
        }
    }

    fn subtypes(&self, expr: &SupertypeExpr) -> String {
        self.unit
            .supertype_text_with(expr, &|id| self.names.of(id).to_owned())
    }

    fn constraint(&self, name: &str, constraint: &SubtypeConstraint) -> String {
        let entity: &str = self.names.of(constraint.entity);
        let mut text: String = format!("SUBTYPE_CONSTRAINT {name} FOR {entity};\n");
        if constraint.is_abstract {
            text += "ABSTRACT SUPERTYPE;\n";
        }
        if !constraint.total_over.is_empty() {
            text += &format!(
                "TOTAL_OVER ({});\n",
                self.names.list(&constraint.total_over)
            );
        }
        if let Some(expr) = &constraint.expr {
            text += &format!("{};\n", self.subtypes(expr));
        }
        text + "END_SUBTYPE_CONSTRAINT;"
    }

    fn defined_type(&self, id: TypeId, tokens: &[Token], edits: &mut Vec<Edit>) {
        // `TYPE name =`, and then the underlying type.
        let Some(end) = tokens.iter().position(|it| it.kind == Kind::Semicolon) else {
            return;
        };
        let written: Span = tokens[3].span.to(tokens[end - 1].span);
        match &self.unit[id].underlying {
            Underlying::Select(select) => edits.push((written, self.select(select))),
            Underlying::Enumeration(it) if !it.extensible && it.based_on.is_none() => {}
            Underlying::Enumeration(it) => match it.based_on.filter(|_| self.narrows_base(id)) {
                None => edits.push((written, enumeration(&it.items))),
                Some(base) => {
                    edits.push((written, self.names.of(base).to_owned()));
                    edits.push(self.own_items_rule(base, it, &tokens[end..]));
                }
            },
            Underlying::Type(_) => {}
        }
    }

    /// Only an extensible select may be empty.
    fn select(&self, select: &Select) -> String {
        match select.members.is_empty() {
            true if select.generic_entity => "EXTENSIBLE GENERIC_ENTITY SELECT".to_owned(),
            true => "EXTENSIBLE SELECT".to_owned(),
            false => format!("SELECT ({})", self.names.list(&select.members)),
        }
    }

    /// Whether a redeclared attribute counts on an extension being a kind of its base.
    fn narrows_base(&self, extension: TypeId) -> bool {
        let unit: &Unit = self.unit;
        let mut redeclared = unit.attributes().filter(|(_, it)| it.redeclares.is_some());
        redeclared.any(|(_, attribute)| {
            let mut ty: &Type = &attribute.ty;
            while let Type::Aggregate(of) = ty {
                ty = &of.element;
            }
            let base = |id: &TypeId| match &unit[*id].underlying {
                Underlying::Enumeration(it) => it.based_on,
                _ => None,
            };
            matches!(*ty, Type::Defined(id)
                if std::iter::successors(Some(unit.root_type(id)), base).any(|it| it == extension))
        })
    }

    /// An extension that is written as its base needs a rule to keep out the items of the others.
    /// `rest` starts at the `;` after the underlying type.
    fn own_items_rule(&self, base: TypeId, own: &Enumeration, rest: &[Token]) -> Edit {
        let base: &str = self.names.of(self.unit.root_type(base));
        let items = own.items.iter().map(|it| format!("{base}.{}", it.name));
        let rule: String = format!("SELF IN [{}];", Vec::from_iter(items).join(", "));
        let end: Span = rest[rest.len() - 2].span;
        match rest[1].kind {
            Kind::Where => (end, format!("{rule} END_TYPE")),
            _ => (end, format!("WHERE {rule} END_TYPE")),
        }
    }
}

fn enumeration(items: &[Item]) -> String {
    if items.is_empty() {
        return "EXTENSIBLE ENUMERATION".to_owned();
    }
    let item = |item: &Item| {
        let lines = item.remarks.iter().flat_map(|remark| remark.lines());
        let remarks: String = lines.map(|line| format!("\n-- {line}\n")).collect();
        remarks + &item.name
    };
    let items: Vec<String> = items.iter().map(item).collect();
    format!("ENUMERATION OF ({})", items.join(", "))
}
