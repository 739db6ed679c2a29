package winservice

import (
	"testing"
)

// Windows' own service TrustedInstaller has this well-known id.
func TestAnAccountsIDFollowsFromItsName(t *testing.T) {
	if got := accountSID("TrustedInstaller"); got != "S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464" {
		t.Error(got)
	}
}
