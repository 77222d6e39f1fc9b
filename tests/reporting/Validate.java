import java.io.FileInputStream;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;

/** Prints, for each file, whether veraPDF finds it valid PDF/A-3b, and then the rules that it breaks. */
public class Validate {
    public static void main(String[] files) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String file : files) {
            try (var parser = foundry.createParser(new FileInputStream(file), PDFAFlavour.PDFA_3_B)) {
                var result = foundry.createValidator(PDFAFlavour.PDFA_3_B, false).validate(parser);
                System.out.print(result.isCompliant() ? "valid" : "invalid");
                result.getFailedChecks().keySet().stream()
                        .map(rule -> " " + rule.getClause() + "-" + rule.getTestNumber())
                        .sorted()
                        .forEach(System.out::print);
                System.out.println();
            }
        }
    }
}
