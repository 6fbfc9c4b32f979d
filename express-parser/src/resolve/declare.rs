//! The first pass: gives each declaration its id, an empty row and its name in a scope.

use super::scope::{Entry, Key, Scope, ScopeId, duplicate};
use super::types::UNRESOLVED;
use super::{Resolver, owned, push};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::*;
use crate::syntax::ast::{self, DeclarationKind, Name};

impl<'a> Resolver<'a> {
    pub(super) fn declare_schemas(&mut self) {
        for (index, schema) in self.schemas.iter().enumerate() {
            let mut scope = Scope::new(SchemaId(index as u32), None);
            scope
                .excused
                .extend(schema.unparsed_names.iter().map(|&name| Key(name)));
            scope.excuses_all = schema.unparsed_interface;
            scope.names.reserve(schema.declarations.len());
            self.scopes.push(scope);
            self.unit.tables.schemas.push(Schema {
                name: schema.heading.name.text.to_owned(),
                span: schema.heading.name.span,
                remarks: owned(&schema.heading.remarks),
                version: schema.version.clone(),
                imports: Vec::new(),
                names: Vec::new(),
            });
        }
        for index in 0..self.schemas.len() {
            for declaration in &self.schemas[index].declarations {
                self.declare(ScopeId(index), None, declaration);
            }
        }
        self.incomplete = vec![false; self.entities.len()];
        self.constant_uses = vec![Vec::new(); self.unit.constants().len()];
    }

    fn declare(
        &mut self,
        scope: ScopeId,
        local_to: Option<Declaration>,
        declaration: &'a ast::Declaration<'a>,
    ) {
        let (name, schema) = (declaration.heading.name, self.scopes[scope.0].schema);
        let target = self.add_row(scope, local_to, declaration);
        if local_to.is_none() {
            self.unit.layout.extents.push((declaration.span, target));
        }
        self.check_not_builtin(name);
        let entry = Entry {
            target,
            origin: Origin::Declared,
            span: name.span,
            rival: None,
        };
        let first = *self.scopes[scope.0]
            .names
            .entry(Key(name.text))
            .or_insert(entry);
        if first.target != target {
            self.report(duplicate("the name", name, first.span));
        } else if local_to.is_none() {
            let binding = Binding {
                name: name.text.to_owned(),
                target,
                origin: Origin::Declared,
            };
            self.unit.tables.schemas[schema.index()].names.push(binding);
            if self.schemas.len() > 1 {
                self.anywhere.entry(Key(name.text)).or_insert(target);
            }
        }

        let mut inner = scope;
        if let DeclarationKind::Function(it)
        | DeclarationKind::Procedure(it)
        | DeclarationKind::Rule(it) = &declaration.kind
        {
            self.arities.insert(
                target,
                it.parameters.iter().map(|group| group.names.len()).sum(),
            );
            if !it.declarations.is_empty() {
                inner = ScopeId(self.scopes.len());
                self.scopes.push(Scope::new(schema, Some(scope)));
                it.declarations
                    .iter()
                    .for_each(|nested| self.declare(inner, Some(target), nested));
            }
        }
        self.scopes[scope.0]
            .members
            .push((target, (declaration, inner)));
    }

    pub(super) fn check_not_builtin(&mut self, name: Name) {
        if Builtin::from_spelling(name.text).is_some()
            || BuiltinProcedure::from_spelling(name.text).is_some()
        {
            let message = format!(
                "`{}` is reserved for a built-in function or procedure",
                name.text
            );
            let help = "other EXPRESS tools may refuse this name";
            self.report(
                Diagnostic::new(Code::BuiltinName, name.span, message).help(help.to_owned()),
            );
        }
    }

    fn add_row(
        &mut self,
        scope: ScopeId,
        local_to: Option<Declaration>,
        declaration: &'a ast::Declaration<'a>,
    ) -> Declaration {
        let (name, span) = (
            declaration.heading.name.text.to_owned(),
            declaration.heading.name.span,
        );
        let (remarks, schema) = (
            owned(&declaration.heading.remarks),
            self.scopes[scope.0].schema,
        );
        let tables = &mut self.unit.tables;
        let body = Body::default();
        match &declaration.kind {
            DeclarationKind::Entity(entity) => {
                self.entities.push((entity, scope));
                let row = Entity {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    is_abstract: entity.is_abstract,
                    supertypes: Vec::new(),
                    subtypes: Vec::new(),
                    lineage: Vec::new(),
                    supertype_of: None,
                    attributes: Vec::new(),
                    slots: Vec::new(),
                    derived: Vec::new(),
                    inverses: Vec::new(),
                    unique_rules: Vec::new(),
                    where_rules: Vec::new(),
                };
                EntityId(push(&mut tables.entities, row)).into()
            }
            DeclarationKind::Type(defined) => {
                self.types.push((defined, scope));
                let underlying = Underlying::Type(UNRESOLVED);
                let row = DefinedType {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    underlying,
                    where_rules: Vec::new(),
                };
                TypeId(push(&mut tables.types, row)).into()
            }
            DeclarationKind::Constant(_) => {
                let value = Expr {
                    kind: ExprKind::Indeterminate,
                    span,
                };
                let row = Constant {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    ty: UNRESOLVED,
                    value,
                };
                ConstantId(push(&mut tables.constants, row)).into()
            }
            DeclarationKind::Function(_) => {
                let row = Function {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    parameters: Vec::new(),
                    returns: UNRESOLVED,
                    body,
                };
                FunctionId(push(&mut tables.functions, row)).into()
            }
            DeclarationKind::Procedure(_) => {
                let row = Procedure {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    parameters: Vec::new(),
                    body,
                };
                ProcedureId(push(&mut tables.procedures, row)).into()
            }
            DeclarationKind::Rule(_) => {
                let row = Rule {
                    name,
                    span,
                    remarks,
                    schema,
                    entities: Vec::new(),
                    body,
                    where_rules: Vec::new(),
                };
                RuleId(push(&mut tables.rules, row)).into()
            }
            DeclarationKind::Constraint(constraint) => {
                let row = SubtypeConstraint {
                    name,
                    span,
                    remarks,
                    schema,
                    local_to,
                    entity: EntityId(0),
                    is_abstract: constraint.is_abstract,
                    total_over: Vec::new(),
                    expr: None,
                };
                ConstraintId(push(&mut tables.constraints, row)).into()
            }
        }
    }
}
