package route

import (
	"fmt"
	"net/http"

	"colord/internal/report"
	"colord/store"
)

// Certificate serves the certificate whose number is the path's {id}, as it was issued.
func Certificate(db *store.Store) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		number, err := ID(r)
		if err != nil {
			return err
		}
		pdf, err := db.CertificatePDF(r.Context(), number)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", report.PDF.ContentType())
		w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="Certificate-%d.pdf"`, number))
		_, err = w.Write(pdf)
		return err
	}
}
