//! The batch workflows, with stand-ins that run their jobs at once.

use std::process::Output;

use crate::folder::{Folder, assert_mentions};
use crate::sample::{SLHA, TOP_PAIR};

const SBATCH: &str = r#"#!/bin/sh -e
for script; do :; done
for task in $(seq "$(echo "$*" | sed -n 's/.*--array=1-\([0-9]*\).*/\1/p' | grep . || echo 1)"); do
    SLURM_ARRAY_TASK_ID=$task sh "$script" >&2
done
echo 1
"#;

/// Each job runs in a folder that has only what the submit file transfers.
const CONDOR_SUBMIT_DAG: &str = r#"#!/bin/sh -e
for piece in $(sed -n 's/^VARS .* piece="\([^"]*\)".*/\1/p' decay.dag); do
    value() { sed -n "s/\$(piece)/$piece/g; s/\$(name)/${piece%%.*}/g; s/^$1 = //p" decay.sub | tr -d ',"'; }
    rm -rf sandbox && mkdir sandbox
    cp -r $(value executable) $(value transfer_input_files) sandbox
    program=$(value executable) arguments=$(value arguments)
    (cd sandbox && ./$program $arguments)
    value transfer_output_remaps | { read -r from _ to && mv "sandbox/$from" "$to"; }
done
./$(sed -n 's/^executable = //p' merge.sub)
"#;

const WORKFLOWS: [&str; 2] = ["slurm", "htcondor"];

fn cluster(input: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(input);
    folder.write("sbatch", SBATCH);
    folder.write("condor_submit_dag", CONDOR_SUBMIT_DAG);
    folder.succeed("chmod +x sbatch condor_submit_dag");
    folder
}

fn submit(folder: &Folder, workflow: &str, output: &str) -> Output {
    let line = format!(
        "PATH=$PWD:$PATH '{}/workflows/{workflow}' in \"$OUTPUT\" card 2",
        env!("CARGO_MANIFEST_DIR")
    );
    folder.command(&line).env("OUTPUT", output).output().unwrap()
}

#[track_caller]
fn assert_submitted(folder: &Folder, workflow: &str, output: &str) {
    let run = submit(folder, workflow, output);
    assert!(run.status.success(), "{workflow}, {output}: {}", String::from_utf8_lossy(&run.stderr));
}

#[test]
fn any_name_and_format_gives_the_whole_run() {
    for workflow in WORKFLOWS {
        let folder = cluster(TOP_PAIR.file(4));
        folder.write("card", "decay t > w+ b, w+ > e+ ve");
        let name = "-a b'c\"$2`touch RAN`$(touch RAN).lhe";
        assert_submitted(&folder, workflow, name);
        assert_eq!(folder.read(name), folder.decay("whole.lhe", "--card card").bytes);
        assert_submitted(&folder, workflow, "out.hepmc.zst");
        assert_eq!(
            zstd::decode_all(&folder.read("out.hepmc.zst")[..]).unwrap(),
            folder.decay("whole.hepmc", "--card card").bytes
        );
        assert!(folder.succeed("find . -name RAN").stdout.is_empty());
    }
}

#[test]
fn jobs_have_the_model_and_the_files_that_the_card_names() {
    for workflow in WORKFLOWS {
        let folder = cluster(include_str!("../data/faults/scalar_pair.lhe"));
        folder.succeed(&format!(
            "cp -r '{}/tests/data/models/scalars' . && mkdir Cards",
            env!("CARGO_MANIFEST_DIR")
        ));
        folder.write("Cards/param.dat", "BLOCK TOY\n 1 1.0\n 2 2.0\n");
        folder.write("card", "import model scalars Cards/param.dat\ndecay phi > y y");
        assert_submitted(&folder, workflow, "out.lhe");
        assert_eq!(folder.read("out.lhe"), folder.decay("whole.lhe", "--card card").bytes);

        let folder = cluster(TOP_PAIR.file(2));
        folder.write("outside.dat", SLHA.replace("1.7", "1.3").replace("<slha>", "").replace("</slha>", ""));
        folder.write("card", format!("import model sm {}", folder.path("outside.dat").display()));
        assert_submitted(&folder, workflow, "out.lhe");
        assert_mentions(
            &String::from_utf8_lossy(&folder.read("out.lhe")),
            &["DECAY 6 1.3\n", "import model sm named_0.dat"],
        );
    }
}

#[test]
fn a_bad_card_or_name_fails_before_anything_is_made() {
    for workflow in WORKFLOWS {
        let folder = cluster(TOP_PAIR.file(2));
        for (card, output, words) in [
            ("decay t > w+ b, w+ > e- ve", "out.lhe", "charge"),
            ("set fixed_order true", "out.lhe", "event 1"),
            ("", "out.lhe.bz2", "cannot write .bz2"),
            ("", "in", "same file"),
        ] {
            folder.write("card", card);
            let names = folder.names();
            let run = submit(&folder, workflow, output);
            assert_eq!(run.status.code(), Some(1));
            assert_mentions(&String::from_utf8_lossy(&run.stderr), &[words]);
            assert_eq!(folder.names(), names);
        }
    }
}
