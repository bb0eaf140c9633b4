#!/usr/bin/env bash
# Gradescope makes only run_autograder executable.
set -eu
chmod 755 "$(dirname "$0")/steplab"
