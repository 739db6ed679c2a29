// Helper is a plugin that measures a flat grey or, given a file's name, an alert command that writes its message there.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"
)

func main() {
	if len(os.Args) > 1 {
		message, _ := io.ReadAll(os.Stdin)
		if os.WriteFile(os.Args[1], message, 0o644) != nil {
			os.Exit(1)
		}
		return
	}
	nm, values := "400", "18"
	for band := 410; band <= 700; band += 10 {
		nm, values = fmt.Sprint(nm, ",", band), values+",18"
	}
	answers := map[string]string{
		"identify": `,"instrument":{"model":"Grey"}`,
		"measure":  `,"reading":{"curves":[{"scale":"percent","nm":[` + nm + `],"values":[` + values + `]}]}`,
	}
	var request struct {
		ID      int
		Request string
	}
	for requests := json.NewDecoder(os.Stdin); requests.Decode(&request) == nil; {
		fmt.Printf("{\"id\":%d%s}\r\n", request.ID, answers[request.Request])
	}
	// It ignores the end of its input, so only its job can end it.
	_, _ = os.Stderr.WriteString("staying\n")
	time.Sleep(time.Hour)
}
