package traffic

import _ "colord/internal/testkit/testenv" // it seeds the property tests
