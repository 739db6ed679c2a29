// Package browsertest works the pages in Chromium, as a person would.
package browsertest

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"colord/internal/testkit/testenv"
)

// Browser is one tab.
type Browser struct {
	T   *testing.T
	Ctx context.Context
}

// New starts Chromium, or skips the test.
func New(t *testing.T) Browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium", "chromium")),
		chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, expire := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(expire)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(quit)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	return Browser{t, ctx}
}

// Do runs steps.
func (b Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.T.Helper()
	if err := chromedp.Do(b.Ctx, steps...); err != nil {
		b.T.Fatal(err)
	}
}

// Until waits for an expression to be true, also across a change of page.
func (b Browser) Until(expression string) {
	b.T.Helper()
	testenv.Eventually(b.T, expression, func() bool {
		holds, err := chromedp.Run(b.Ctx, chromedp.Evaluate[bool](expression))
		return err == nil && holds
	})
}

// Sees waits for an element to show a text.
func (b Browser) Sees(selector, text string) {
	b.T.Helper()
	b.Until(fmt.Sprintf(`document.readyState == "complete" && document.querySelector(%q).innerText.includes(%q)`, selector, text))
}

// Touch clicks an element.
func (b Browser) Touch(selector string) {
	b.T.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Enter types into an element.
func (b Browser) Enter(selector, keys string) {
	b.T.Helper()
	b.Do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// Signal waits for the line view to show a word on a colour.
func (b Browser) Signal(word, colour string) {
	b.T.Helper()
	b.Sees(".signal", word)
	b.Until(fmt.Sprintf(`getComputedStyle(document.querySelector(".signal")).backgroundColor == %q`, colour))
}

// Scan types as a scanner does, with no pause that a busy machine could stretch.
func (b Browser) Scan(code string) {
	b.T.Helper()
	b.Until(fmt.Sprintf(`[...%q, "Enter"].map(key => new KeyboardEvent("keydown", {key, bubbles: true})).map(e => document.body.dispatchEvent(e)).length > 0`, code))
}

// Open goes to a page.
func (b Browser) Open(address string) {
	b.T.Helper()
	b.Do(chromedp.Navigate(address))
}

// Press clicks the link or the button that shows a text.
func (b Browser) Press(text string) {
	b.T.Helper()
	b.Until(fmt.Sprintf(`document.readyState == "complete" && [...document.querySelectorAll("a, button:enabled, summary")]
		.filter(e => e.innerText?.trim() == %q && !e.closest("[inert], dialog:not([open])")).slice(-1).map(e => setTimeout(() => e.click())).length == 1`, text))
}

// Fill replaces what a field has.
func (b Browser) Fill(selector, value string) {
	b.T.Helper()
	b.Until(fmt.Sprintf(`document.readyState == "complete" && [document.querySelector(%q)].every(e => {
		e.value = %q
		setTimeout(() => ["input", "change"].forEach(kind => e.dispatchEvent(new Event(kind, {bubbles: true}))))
		return e.value == %[2]q })`, selector, value))
}

// Pictures saves the page at desktop, tablet and phone size, if COLORD_TEST_PICTURES names a folder.
// In any case it fails if the page is wider than a phone.
func (b Browser) Pictures(name string) {
	b.T.Helper()
	for _, size := range [][2]int64{{390, 800}, {820, 1100}, {1280, 800}} {
		b.Do(chromedp.EmulateViewport(size[0], size[1]))
		// It waits, since a page that is just being loaded has no styles yet.
		b.Until(fmt.Sprintf(`document.readyState == "complete" && document.documentElement.scrollWidth <= innerWidth /* %s at %d pixels */`, name, size[0]))
		if folder := os.Getenv("COLORD_TEST_PICTURES"); folder != "" {
			picture, err := chromedp.Run(b.Ctx, chromedp.FullScreenshot(100))
			if err := cmp.Or(err, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, size[0])), picture, 0o644)); err != nil {
				b.T.Fatal(err)
			}
		}
	}
}
