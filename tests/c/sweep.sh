#!/usr/bin/env bash
# Two ranks of two threads print the table of one rank of one, to the last digit, and it agrees with the closed form.
set -euo pipefail
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader OMPI_MCA_plm=isolated
serial=$("$1" -n 1 "$2" 1)
diff <(echo "$serial") <("$1" --oversubscribe -n 2 "$2" 2)
awk 'NR > 1 { z = (1.09 - $1 * $1) / 0.6; miss = $2 * log(z + sqrt(z * z - 1)) / 6.283185307179586 - 1; if (miss * miss < 1e-20) good++ }
     END { exit good != 13 }' <<<"$serial"
