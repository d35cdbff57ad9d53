#!/usr/bin/env bash
# Installs the Python package from a wheel and from a git URL, and uses it outside the checkout.
# shellcheck source=tests/package/consumer.sh
source "$(dirname "$0")/consumer.sh"

commit_source
/usr/bin/python3 -m pip wheel -q --no-index --no-deps -w wheels ./source
mkdir data
cp "$root/data/sample_copy.png" data
first_block python "$root/README.md" >example.py
for origin in wheels/*.whl "git+file://$scratch/source"; do
  rm -rf environment
  /usr/bin/python3 -m venv --system-site-packages environment
  environment/bin/pip install -q --no-index "$origin"
  environment/bin/python example.py | grep evidence
  environment/bin/copymove data/sample_copy.png | grep 'Found 1 pair'
  ls environment/lib/python3*/site-packages/copymove/{py.typed,_core.pyi}
done
if environment/bin/pip install -q --no-index -e ./source 2>refusal; then exit 1; fi
grep -q 'does not work' refusal
