// Uses the extension through JDBC, and prints what test/t/020_jdbc.pl checks.

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import org.postgresql.util.PSQLException;

class Client {
    static final String REGISTER = "SELECT jsonschema_register('order', ?)";
    static Connection db;

    // Runs it often enough for the driver to prepare it on the server.
    static Object value(String sql, int type, String... parameters) throws SQLException {
        Object result = null;
        try (PreparedStatement statement = db.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i], type);
            }
            for (int run = 0; run < 12; run++) {
                try (ResultSet rows = statement.executeQuery()) {
                    rows.next();
                    result = rows.getObject(1);
                }
            }
        }
        return result;
    }

    static String verdicts(String sql, int type, String schema) throws SQLException {
        return value(sql, type, schema, "{\"id\": 1}") + " " + value(sql, type, schema, "{}");
    }

    static void printFields(String doc) throws SQLException {
        try (PreparedStatement report =
                 db.prepareStatement("SELECT * FROM order_errors(?::jsonb)")) {
            report.setString(1, doc);
            for (ResultSet rows = report.executeQuery(); rows.next(); ) {
                System.out.println("field " + rows.getString(1) + ": " + rows.getString(2));
            }
        }
    }

    public static void main(String[] arguments) throws Exception {
        String order = Files.readString(Path.of("test/clients/order.json"));
        String cast = "SELECT jsonb_matches_schema(?::jsonschema, ?::jsonb)";
        String bare = "SELECT jsonb_matches_schema(?, ?::jsonb)";
        String literal = "SELECT jsonb_matches_schema('order', ?::jsonb)";

        db = DriverManager.getConnection(arguments[0]);
        db.createStatement().execute("CREATE EXTENSION jsonschema");
        System.out.println("registered: " + value(REGISTER, Types.VARCHAR, order));
        db.createStatement().execute(Files.readString(Path.of("test/clients/orders.sql")));

        System.out.println("a name, cast: " + verdicts(cast, Types.VARCHAR, "order"));
        System.out.println("a schema, cast: " + verdicts(cast, Types.VARCHAR, order));
        System.out.println("a name, as Types.OTHER: " + verdicts(bare, Types.OTHER, "order"));
        try {
            verdicts(bare, Types.VARCHAR, "order");
        } catch (SQLException error) {
            System.out.println("a string with no cast: " + error.getSQLState());
        }

        Object before = value(literal, Types.VARCHAR, "{\"id\": 1}");
        value(REGISTER, Types.VARCHAR, "false");
        System.out.println("a prepared statement, after a new version: "
            + before + " " + value(literal, Types.VARCHAR, "{\"id\": 1}"));

        String refused = "{\"items\": [{\"price\": -1}]}";
        try {
            value("INSERT INTO orders VALUES (?::jsonb) RETURNING 1", Types.VARCHAR, refused);
        } catch (PSQLException error) {
            String constraint = error.getServerErrorMessage().getConstraint();
            String path = error.getServerErrorMessage().getDetail().split(": ", 2)[0];
            System.out.println(
                "a refused row: " + error.getSQLState() + " " + constraint + " " + path);
            printFields(refused);
        }
        db.close();
    }
}
