name: os9kit
description: Check the CRCs of OS-9 modules, and put os9kit on the PATH for later steps
branding:
  icon: hard-drive
  color: blue
inputs:
  paths:
    description: Files, folders and disk images to check, one to a line. Empty checks nothing.
    default: .
  fix:
    description: With "true", repair bad CRCs and parities in place, and do not fail on them
    default: 'false'
runs:
  using: composite
  steps:
    - name: Install os9kit
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm ci
        mkdir -p "$RUNNER_TEMP/os9kit"
        printf '#!/usr/bin/env bash\nexec node %q "$@"\n' "$PWD/bin/os9kit.js" > "$RUNNER_TEMP/os9kit/os9kit"
        chmod +x "$RUNNER_TEMP/os9kit/os9kit"
        echo "$RUNNER_TEMP/os9kit" >> "$GITHUB_PATH"
    - name: Check the modules
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        FIX: ${{ inputs.fix }}
      run: |
        paths=()
        while read -r path; do [ -z "$path" ] || paths+=("$path"); done <<< "$PATHS"
        [ ${#paths[@]} -gt 0 ] || exit 0
        if [ "$FIX" = true ]; then mode=--update; else mode=--quiet; fi
        os9kit fixmod --recursive "$mode" -- "${paths[@]}"
