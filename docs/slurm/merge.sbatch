#!/bin/bash
#SBATCH --job-name=copymove-merge
#SBATCH --output=copymove-merge-%j.log
#SBATCH --mem=2G
#SBATCH --time=1:00:00
# Takes the program and the folder.
exec "$1" merge "$2"
