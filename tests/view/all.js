// All the tests in one process, so that they share one browser.
import "./wired.test.js";
import "./media.test.js";
import "./ns2.test.js";
import "./controls.test.js";
import "./figures.test.js";
import "./page.test.js";
import "./inputs.test.js";
