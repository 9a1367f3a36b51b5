package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;

/** What a reader needs of any page, measured in the browser. */
final class Legibility {
  /** Lists the short words that the layout has cut in two. */
  private static final String BROKEN_WORDS =
      """
      const broken = [];
      const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) {
        const node = texts.currentNode;
        for (const word of node.parentElement.closest('code') ? [] : node.data.matchAll(/(?<!\\S)\\p{L}{2,12}(?!\\S)/gu)) {
          const range = new Range();
          range.setStart(node, word.index);
          range.setEnd(node, word.index + word[0].length);
          if (range.getClientRects().length > 1) broken.push(word[0]);
        }
      }
      return broken;\
      """;

  /** Lists what is wider than its place. */
  private static final String OVERFLOWING =
      """
      return [...document.querySelectorAll(arguments[0])]
        .filter(each => each.scrollWidth > each.clientWidth)
        .map(each => each.tagName + ' ' + each.innerText.slice(0, 40));\
      """;

  /** Lists the texts whose contrast with their background is below WCAG's 4.5. */
  private static final String FAINT =
      """
      const luminance = color => color.match(/[\\d.]+/g).slice(0, 3)
        .map(part => part / 255)
        .map(part => part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4)
        .reduce((sum, part, i) => sum + part * [0.2126, 0.7152, 0.0722][i], 0.05);
      const behind = each => {
        const color = getComputedStyle(each).backgroundColor;
        return color === 'rgba(0, 0, 0, 0)' ? behind(each.parentElement) : color;
      };
      return [...document.querySelectorAll('body :is(p, span, b, small, th, td, h2, em)')]
        .filter(each => each.checkVisibility() && each.textContent)
        .filter(each => Math.abs(Math.log(luminance(getComputedStyle(each).color) / luminance(behind(each)))) < Math.log(4.5))
        .map(each => each.textContent);\
      """;

  private Legibility() {}

  /**
   * Checks and photographs the page on a phone in the dark, and on a laptop in the light.
   *
   * @param fitting selects what must not scroll sideways
   */
  static void check(Browser browser, String name, String fitting) throws IOException {
    for (int width : List.of(390, 1280)) {
      browser.resize(width);
      browser.colorScheme(width == 390 ? "dark" : "light");
      Site.patiently()
          .untilAsserted(
              () -> assertThat(browser.run(OVERFLOWING, fitting)).as("too wide").isEmpty());
      browser.photograph(name + "-" + width);
      assertThat(browser.run(BROKEN_WORDS)).as("broken words").isEmpty();
      assertThat(browser.run(FAINT)).as("faint texts").isEmpty();
    }
  }
}
