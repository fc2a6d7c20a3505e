use busywait_core::syntax::*;
#[test]
fn cases() {
    for d in ["paper", "memory", "spellings", "invalid"] {
        for f in std::fs::read_dir(format!("tests/cases/{d}")).unwrap() {
            let p = f.unwrap().path();
            let r = parse(&decode(&std::fs::read(&p).unwrap()));
            for x in &r.diagnostics {
                println!("{p:?} {} {:?} {:?}", x.message, x.hints, x.fixes);
            }
            if !r.has_errors() {
                assert_eq!(print(&parse(&print(&r.ast)).ast), print(&r.ast));
            }
        }
    }
}
