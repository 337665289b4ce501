# Both hooks search the folders and images that `args` names.
- id: os9-check-crc
  name: Check the CRCs of OS-9 modules
  entry: os9kit fixmod --recursive --quiet
  args: [.]
  language: node
  pass_filenames: false
- id: os9-fix-crc
  name: Repair the CRCs of OS-9 modules
  entry: os9kit fixmod --recursive --quiet --update
  args: [.]
  language: node
  pass_filenames: false
