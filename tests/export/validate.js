// Prints every error and warning that Khronos's validator finds in the files named, as JSON.
const fs = require("fs");
const validator = require("gltf-validator");

const check = async (name) => {
  const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(name)));
  return report.issues.messages.filter((issue) => issue.severity < 2).map((issue) => `${name} ${issue.pointer}: ${issue.message}`);
};
Promise.all(process.argv.slice(2).map(check)).then((found) => console.log(JSON.stringify(found.flat())));
