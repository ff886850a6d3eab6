// Starts Swagger UI on the service's OpenAPI spec.

/** Swagger UI takes any type with "json" in it for one JSON value, and a batch has one a line. */
const jsonLines = () => ({
  wrapComponents: {
    responseBody: (Original, system) => (props) => {
      const contentType = /ndjson/.test(props.contentType) ? "text/plain" : props.contentType;
      return system.React.createElement(Original, { ...props, contentType });
    },
  },
});

SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#swagger-ui",
  deepLinking: true,
  plugins: [jsonLines],
  validatorUrl: null, // Or it would call on a public validator.
});
