//! Compiles and runs the Rust in the READMEs and the pages.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[doc = include_str!(concat!("../../", $path))]
            mod $name {}
        )*
    };
}

pages! {
    readme: "README.md",
    core_readme: "smartgen-core/README.md",
    devices_readme: "smartgen-devices/README.md",
    commands: "docs/commands.md",
    simulator: "docs/simulator.md",
    site: "docs/site.md",
    transports: "docs/transports.md",
}
