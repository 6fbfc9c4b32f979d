//! The first page of help, which lists the commands in groups. clap has only one list.

use clap::Command;
use clap::builder::styling::Style;

const GROUPS: [(&str, &[&str]); 3] = [
    (
        "Commands for schemas (.exp):",
        &["generate", "check", "inspect", "flatten", "fmt", "diff"],
    ),
    (
        "Commands for models (.ifc, .ifcxml, .stp):",
        &[
            "show", "validate", "rewrite", "convert", "query", "extract", "compare", "verify",
            "subset",
        ],
    ),
    ("Other commands:", &["completions"]),
];

pub fn grouped(command: Command) -> Command {
    let (header, literal): (Style, Style) = (
        *command.get_styles().get_header(),
        *command.get_styles().get_literal(),
    );
    let mut lists: String = String::new();
    for (title, names) in GROUPS {
        lists += &format!("{header}{title}{header:#}\n");
        for own in names.iter().filter_map(|it| command.find_subcommand(it)) {
            lists += &format!(
                "  {literal}{:<12}{literal:#} {}\n",
                own.get_name(),
                own.get_about().cloned().unwrap_or_default()
            );
        }
        lists += "\n";
    }
    command.help_template(format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{lists}{header}Options:{header:#}\n{{options}}{{after-help}}"))
}

#[test]
fn every_command_is_in_a_group() {
    let all = <crate::Cli as clap::CommandFactory>::command();
    assert_eq!(
        Vec::from_iter(all.get_subcommands().map(Command::get_name)),
        GROUPS.map(|it| it.1).concat()
    );
}
