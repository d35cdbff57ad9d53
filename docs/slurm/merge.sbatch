#!/usr/bin/env bash
#SBATCH --job-name=copymove-merge
#SBATCH --output=copymove-merge-%j.log
#SBATCH --mem=2G
#SBATCH --time=1:00:00
exec "$COPYMOVE" merge "$1"
